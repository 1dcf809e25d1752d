- {field: references, basis: sentence, place: Section 2.3, why: The number ω of samples averaged is to be found by experiment.}
- {field: max_misfit, basis: silence, place: (6), why: "The threshold λ has no value, and the pseudocode only keeps the best ω."}
- {field: area, basis: equation, place: "(4), pseudocode line 4", why: "The text draws from a disc, and the pseudocode from a square."}
- {field: widen, basis: control, without: 2.0, why: "The area's size as a multiple of e. At 0 the estimate is the fix."}
- {field: clip, basis: silence, place: Section 3, why: Nothing is said of samples outside the field.}
- {field: weighted, basis: control, without: true, why: Puts equal weights in place of the similarities (7).}
- field: fix_from
  basis: sentence
  place: Section 2.1
  why: The fix comes from three anchors that are heard directly.
  ours: [all, none]
- field: fallback
  basis: silence
  place: Section 2.1
  why: Nothing is said of a node with fewer than three anchors. The rule is ours. Only the claim about few anchors counts the steps in which it acts.
- {field: oracle, basis: equation, place: Pseudocode line 3, why: "It computes e from the true position, which only a simulator can."}
- {field: oracle_mean_error, basis: sentence, place: Section 3, why: The fix's error is set to 15%.}
- {field: oracle_tells, basis: sentence, place: "Pseudocode line 3, Section 3", why: "The first has each fix's own error, and the second one value for all."}
- {field: oracle_ranges, basis: silence, place: Section 3, why: The readings have no stated noise.}
