- where: (3), (4), (6)
  kind: gap
  problem: The path-loss constants and the noise are not given, only that RSSI lies between −98 and −15 dB.
  handling: −40 dBm at 1 m, exponent 3 and an sd of 4 dB, which nodes know (rssi_at_1m, path_loss_exponent, shadowing). Other values are tried.
- where: (6)
  kind: misprint
  problem: The distance is written with the noise in it, which no node knows.
  handling: Both readings leave the noise out, and so invert the mean of (4).
- where: Section 2.2
  kind: gap
  problem: The hop limit k is to be larger where anchors are sparse, but no value or rule is given.
  handling: The least k from 2 to 8 that puts a given number of anchors within k radio ranges on average. That number is 3 as printed, and searched for the best reading (anchors_wanted).
- where: (7)
  kind: misprint
  problem: The product lacks j ≠ i, so it divides by zero. The line for y also has another time index than that for x.
  handling: Both readings use Lagrange's usual formula.
- where: (7)
  kind: error
  problem: A polynomial through all past estimates multiplies their noise by a factor that nearly doubles with each step.
  handling: As printed, it passes through all of them, up to the 1000 that double precision allows. The search also tries the last few (history).
- where: (8), (9)
  kind: misprint
  problem: The signs are swapped, so each lower bound lies above its upper bound and the box is empty. (8) also has a sum where the anchors are only to be listed.
  handling: Both readings swap the signs back, and take the overlap of the anchors' squares.
- where: (8)
  kind: gap
  problem: The half-side is k times the mean measured distance. The text uses k both for the hop limit and for an anchor's hop count, and does not say what the mean is over.
  handling: As printed, the hop limit times the mean over the anchors heard directly, with the radio range if there is none. The search tries the others (box, mean_over).
- where: (8)
  kind: error
  problem: A measured distance is too short half of the time, so the box need not hold the node.
  handling: It stays. If nothing passes, the node draws afresh without (9); then it predicts under the hop counts alone; then the shared recovery rule applies.
- where: (9)
  kind: gap
  problem: The last position may be the last estimate, or each old sample, as it is in the paper's Section 1.
  handling: The estimate as printed. The search tries both (around).
- where: (10)
  kind: misprint
  problem: The text keeps a sample that fails the condition, and then counts those that meet it. The condition joins the bounds for all hop counts with "and", which no distance meets.
  handling: Both readings keep a sample that meets, for each anchor, the bounds of that anchor's hop count. To the letter every sample is kept; that is tried too (use_filter).
- where: (10)
  kind: gap
  problem: The distance in the filter is said to come from (6). That number is the same for every sample, so it cannot tell them apart.
  handling: As printed, the filter uses the sample's own distance from the anchor. The search also tries keeping that near the measured one (ring, far_ring).
- where: (8), (10)
  kind: gap
  problem: Both use a measured distance to anchors that are several hops away, whose signal the node does not receive.
  handling: As printed, those anchors give only a hop count. In the best reading the flood adds up the measured lengths of its links.
- where: Section 2.6
  kind: gap
  problem: The four weights have an order and no values. The quadrants' centre, their edges and the heading are described loosely.
  handling: As printed, 0.4, 0.3, 0.2 and 0.1, anticlockwise from the predicted move, about the centre of the box (9). The search tries others (weights, first_quadrant, origin, heading).
- where: (12)
  kind: gap
  problem: A quadrant with no sample has no mean, and a node with fewer than two estimates has no heading.
  handling: As printed, the other quadrants share the weight; the search also tries the centre in its place (empty_quadrant). With no heading, the plain mean (11).
- where: (13)
  kind: misprint
  problem: The error is a difference of positions, with no norm.
  handling: We take its length.
- where: Section 3
  kind: gap
  problem: Anchor density is not defined, and the density of Figure 4 and the speeds swept are not stated.
  handling: The anchors' share of the nodes, 0.05 unless it is swept (anchors). Speeds from 0.5 to 20 m/s. Anchors per radio disc are tried too.
- where: Section 3
  kind: gap
  problem: The motion, whether anchors move, the length of a step and of a run, and the number of runs are not stated.
  handling: Random waypoint for all nodes, and 100 steps of 1 s (mobility, anchor_layout, steps). Fixed anchors and one speed per leg are tried too.
- where: Section 3
  kind: gap
  problem: The comparators, references 9 and 10, get a sentence each, and our copy has no reference list.
  handling: MCB with neighbours stands in for 9, and SA_MCL for 10. Both matches are inferred.
