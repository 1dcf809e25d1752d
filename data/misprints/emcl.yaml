- where: (5)
  kind: misprint
  problem: The arctangent loses the quadrant, so every move to the west is predicted to the east.
  handling: As printed, it stays. The best reading keeps the quadrant (mend_heading).
- where: (6)
  kind: gap
  problem: The noise has no stated size, and one symbol stands for the noise on both axes.
  handling: Independent noise on each axis. Its sd is 0.1 r as printed, and searched for the best reading (noise).
- where: (3), (4)
  kind: gap
  problem: The first three steps have too few estimates for a parabola.
  handling: Both readings move samples as MCL does until there are three.
- where: (7), (8)
  kind: gap
  problem: The text does not say how the anchor box acts on a predicted sample. Every sample that passes (10) is in the box anyway.
  handling: As printed, a sample outside the box fails. The search also tries moving it to the edge, or redrawing it inside (box).
- where: (10)
  kind: error
  problem: An anchor at h hops need not be farther than (h − 1) r. From three hops on, only r is certain.
  handling: As printed, it stays. The search tries both (mend_ring).
- where: (11)
  kind: gap
  problem: v_extra is given as a range. Nothing is said of neighbours whose discs have no common point.
  handling: As printed, the middle of the range, and neighbours hold until the recovery rule acts. Both are searched (extra, neighbour_rounds).
- where: (12), (13)
  kind: gap
  problem: The text does not say which crossover its results use, how many survivors must exist before breeding, or how many children a round has.
  handling: As printed, linear crossover from two survivors. Both are searched (crossover, breed_from). A round tries as many children as the set has places.
- where: after (13)
  kind: error
  problem: Linear children are said always to pass, and are not filtered again. A ring is not convex.
  handling: As printed, they are not filtered. The search tries both (filter_linear).
- where: Table 1
  kind: gap
  problem: Whole numbers of anchors never give a density of exactly 1 or 0.5.
  handling: The density is rounded to one decimal before the table is read.
- where: Section 3.6
  kind: gap
  problem: The loop has no end if too few samples pass.
  handling: The recovery rule that all methods share (patience).
- where: Section 4
  kind: gap
  problem: The length of a run, the number of runs and the values swept are not stated.
  handling: 100 steps, the first 20 not scored, and 30 runs. The sweeps cover every value that the text names.
