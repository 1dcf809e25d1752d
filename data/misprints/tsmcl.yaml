- where: (3)
  kind: error
  problem: The speed is said to be uniform, which would crowd the moves near the disc's centre. The density (3) is flat.
  handling: We follow (3), as MCL does.
- where: (4), (5)
  kind: gap
  problem: >-
    The weight that the search climbs is never defined. The normalised weight of (8) is about 1/N and would
    not reach 0.5. A 0-or-1 likelihood has no slope.
  handling: >-
    We take the likelihood. It is 0 or 1 as printed, and falls off outside the discs in the best reading (weight,
    softness). A weight from measured distances is reported beside the verdicts.
- where: (4)
  kind: gap
  problem: The normal number has no unit, and one number stands for a move in the plane.
  handling: Independent numbers on each axis. The unit is a metre as printed, and searched for the best reading (stride).
- where: Section 3.3, step 2
  kind: gap
  problem: A random point never repeats exactly, so no neighbour is ever tabu.
  handling: As printed, none is. The search for the best reading also tries a radius around each entry (tabu_radius).
- where: Section 3.3, step 5
  kind: gap
  problem: The search returns to step 2 without saying that it has moved, and nothing limits its length.
  handling: As printed, it stays at its sample (walk). Both readings stop after at most 20 steps (search_steps).
- where: Section 3.3, step 6
  kind: misprint
  problem: When (5) holds, the output is the sample that the search began with, and not the neighbour that met (5).
  handling: As printed, it stays, and the search changes nothing. The best reading outputs the heaviest point seen (output).
- where: (7)
  kind: error
  problem: The weight is that of a sample drawn by (3), but the search has moved the sample since.
  handling: It stays in both readings.
- where: Section 3.4
  kind: gap
  problem: The algorithm has no resampling, though Section 4 speaks of a resampling stage.
  handling: As printed, weights are carried from step to step. The best reading resamples (upkeep).
- where: (9), (10)
  kind: misprint
  problem: The weights already sum to 1, and the mean is divided by N again. The result depends on where the origin is.
  handling: Mended in both readings, since the printed formula gives no position at all (mend_mean).
- where: Section 4
  kind: gap
  problem: The field, the anchors' places, the vehicles' motion and the ranges of Figure 6 are not given.
  handling: >-
    A road with units one radio range apart, so that each vehicle hears two (field, field_height, anchors,
    anchor_layout, mobility). Every claim is also tested in an open field.
- where: Figures 3 and 5
  kind: gap
  problem: An iteration may be a time step or a step of the search.
  handling: A time step, since Figure 5 gives MCL iterations too. The other meaning is plotted beside Figure 3.
- where: Figure 4
  kind: gap
  problem: The number of samples is not given. Eight are said to be a fifth of the total.
  handling: 40 samples, for MCL too (samples).
