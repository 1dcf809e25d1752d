- where: (4), (5)
  kind: gap
  problem: >-
    The weight that the search climbs is never defined. The normalised weight of (8) is about 1/N and would
    not reach 0.5. A 0-or-1 likelihood has no slope.
  handling: >-
    As printed it is the 0-or-1 likelihood. In the best reading it falls off outside the discs of the units heard (weight,
    softness), and counts as 0 below a threshold (least_weight).
- where: (4)
  kind: gap
  problem: The normal number has no unit.
  handling: As printed, a metre on each axis. The best reading takes a tenth of the radio range (stride).
- where: Section 3.3, step 2
  kind: gap
  problem: The text does not say when two points count as the same. A random point never repeats exactly.
  handling: In both readings no neighbour is ever tabu. A radius around each entry was tried too (tabu_radius).
- where: Section 3.3, step 5
  kind: gap
  problem: The search returns to step 2 without saying that it has moved, and nothing limits its length.
  handling: In both readings it stays at its sample (walk), and stops after at most 20 steps (search_steps).
- where: Section 3.3, step 6
  kind: ambiguity
  problem: >-
    When (5) holds, the output has the symbol of the sample that the search began with. It may mean that sample, or the
    point that has since replaced it.
  handling: As printed it is the first, so the search changes nothing. The best reading takes the second (output).
- where: Sections 3.4 and 4
  kind: ambiguity
  problem: The algorithm has no resampling, though Section 4 speaks of a resampling stage.
  handling: As printed, weights are carried from step to step. The best reading resamples (upkeep).
- where: (9), (10)
  kind: misprint
  problem: The weights already sum to 1, and the mean is divided by N again. The result depends on where the origin is.
  handling: Mended in both readings, since the printed formula gives no position at all (mend_mean).
- where: Section 4
  kind: gap
  problem: The size of the area, the units' places and the ranges of Figure 6 are not given.
  handling: >-
    A long band with units along its edges, in which a vehicle nearly always hears exactly two (field, field_height,
    anchors, anchor_layout). Every claim is also tested in an open field and on a road.
- where: Figures 3 and 5
  kind: ambiguity
  problem: An iteration may be a time step or a step of the search.
  handling: A time step, since Figure 5 gives MCL iterations too. The other meaning is plotted beside Figure 3.
- where: Figure 4
  kind: gap
  problem: The number of samples is not given. Eight are said to be a fifth of the total.
  handling: 40 samples, for MCL too (samples).
