- where: (3), (4), (6)
  kind: gap
  problem: The path-loss constants and the noise are not given, only that RSSI lies between −98 and −15 dB.
  handling: −40 dBm at 1 m, exponent 3 and an sd of 4 dB, which nodes know (rssi_at_1m, path_loss_exponent, shadowing). Other values are tried.
- where: Section 2.2
  kind: gap
  problem: The hop limit k is to be larger where anchors are sparse, but no value or rule is given.
  handling: The least k from 2 to 8 that puts a given number of anchors within k radio ranges on average. That number is 3 as printed, and searched for the best reading (anchors_wanted).
- where: (7)
  kind: scan
  problem: Our copy does not show j ≠ i under the product, and its line for y has another time index than that for x.
  handling: Both readings use Lagrange's usual formula, which the text names.
- where: (8), (9)
  kind: misprint
  problem: The signs are swapped, so each lower bound lies above its upper bound and the box is empty.
  handling: Both readings swap the signs back, and take the overlap of the anchors' squares.
- where: (8)
  kind: ambiguity
  problem: The half-side is k times the mean measured distance. The letter k stands both for the hop limit and for an anchor's hop count, and the mean may be over the anchors heard directly or over all.
  handling: As printed, the hop limit times the mean over the anchors heard directly, with the radio range if there is none. The search tries the others (box, mean_over).
- where: (8)
  kind: gap
  problem: A mean over all anchors needs a distance to those that are several hops away, whose own signal the node does not receive.
  handling: As printed, those anchors give only a hop count. In the best reading the flood adds up the measured lengths of its links. The sum serves this mean alone.
- where: (8), (9)
  kind: gap
  problem: A measured distance can be too short, and then the box may be empty or hold no sample that passes. The text does not say what the node does.
  handling: It draws afresh without (9); then it predicts under the hop counts alone; then the shared recovery rule applies.
- where: (9)
  kind: ambiguity
  problem: The last position may be the last estimate, or each old sample, as it is in the paper's Section 1.
  handling: The estimate as printed. The search tries both (around).
- where: (10)
  kind: misprint
  problem: The text keeps a sample that fails the condition, and in the same sentence counts those that meet it.
  handling: Both readings keep a sample that meets, for each anchor, the bounds of that anchor's hop count.
- where: (10)
  kind: ambiguity
  problem: The distance in the filter is said to come from (6). That number is the same for every sample, and the text does not say how it is compared with one.
  handling: As printed, the filter uses the sample's own distance from the anchor. The search also tries keeping that near the measured one, for the anchors whose signal the node receives (ring).
- where: Section 2.6
  kind: gap
  problem: The four weights have an order and no values. Without the paper's Figure 2, which our copy lacks, the quadrants' centre, their edges and the heading can be read in several ways.
  handling: As printed, 0.4, 0.3, 0.2 and 0.1, anticlockwise from the predicted move, about the centre of the box (9). The search tries others (weights, first_quadrant, origin, heading).
- where: (12)
  kind: gap
  problem: A quadrant with no sample has no mean, and a node with fewer than two estimates has no heading.
  handling: As printed, the other quadrants share the weight; the search also tries the centre in its place (empty_quadrant). With no heading, the plain mean (11).
- where: Section 3
  kind: gap
  problem: The text does not define anchor density. Nor does it state the density of Figure 4 or the speeds swept, which the figures themselves may show.
  handling: The anchors' share of the nodes, 0.05 unless it is swept (anchors). Speeds from 0.5 to 20 m/s. Anchors per radio disc are tried too.
- where: Section 3
  kind: gap
  problem: The motion, whether anchors move, the length of a step and of a run, and the number of runs are not stated.
  handling: Random waypoint for all nodes, and 100 steps of 1 s (mobility, anchor_layout, steps). Fixed anchors, one speed per leg and longer runs are tried too.
- where: Section 3
  kind: scan
  problem: Our copy has no reference list, so we know the comparators, references 9 and 10, from two sentences each.
  handling: MCB with screened neighbours stands in for 9, and SA_MCL with an anchor box for 10. Both matches are inferred, so we also try other stand-ins. All are tuned for this scenario.
