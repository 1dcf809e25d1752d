# The format is described in book/guide/sixth-paper.md.
- {field: hops, basis: sentence, place: Section 2, why: "Vehicles hear the roadside units directly, and nothing is relayed."}
- field: weight
  basis: silence
  place: (4), (5)
  ours: [peaked, ranges]
  why: >-
    The weight is never defined, though (4) and step 3 expect values between 0 and 1. It may be 0 or 1 (binary), or fall
    off outside the discs (graded). A weight that falls off from the units themselves (peaked) is our addition: between
    two units it never reaches the 0.5 of step 3. So is one from measured distances (ranges).
- field: softness
  basis: silence
  place: (4), (5)
  why: The distance over which the undefined weight falls, in radio ranges. A binary weight ignores it.
- field: least_weight
  basis: sentence
  place: Section 3.3
  why: The filter is said to rule out unlikely positions, with no threshold. A weight below this one counts as 0.
- field: stride
  basis: silence
  place: (4)
  why: The normal number has no unit. None takes the metre, in which the paper gives every length. A number is in radio ranges.
- {field: search_steps, basis: silence, place: "Section 3.3, step 5", why: Nothing limits the length of a search.}
- field: walk
  basis: silence
  place: Section 3.3, step 5
  why: The search returns to step 2, and the text does not say whether it has moved to the heavier neighbour.
- field: tabu_radius
  basis: silence
  place: Section 3.3, step 2
  why: How near a neighbour must be to a listed point to repeat it. At 0, none ever does.
- {field: aspiration, basis: sentence, place: "Section 3.3, step 3", why: A neighbour that weighs more than this ends the search.}
- {field: stop_rule, basis: equation, place: (5), why: The search also ends by this rule.}
- field: output
  basis: sentence
  place: Section 3.3, step 6
  why: >-
    The output may be the sample that the search began with (start), the neighbour that ended it (last), or the best so
    far in the usual sense (best).
- field: upkeep
  basis: sentence
  place: (7), Section 4
  ours: [refill, unweighted]
  why: Weights are multiplied from step to step (carry), but the discussion of Figure 5 names a resampling stage (resample).
- {field: overlap_start, basis: sentence, place: Section 3.1.1, why: The first samples lie where the units' discs overlap.}
- field: clip_to_field
  basis: silence
  place: Section 2
  why: >-
    Vehicles are in a bounded area, and its edges are not discussed. Like every method here TSMCL is told them, and an
    estimate outside is moved to the edge.
- {field: mend_mean, basis: equation, place: (8) to (10), why: "The weights sum to 1, so the mean is not divided by N."}
