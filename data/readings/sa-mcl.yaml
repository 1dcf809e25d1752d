# The format is described in book/guide/sixth-paper.md.
- {field: history, basis: sentence, place: Table 1, why: The paper interpolates K = 3 estimates.}
- {field: hops, basis: equation, place: (15), why: The filter uses anchors at one and two hops.}
- field: window
  basis: sentence
  place: Section 3.3
  why: >-
    The section opens with the K positions before the present one (newest). Its equation (1) ends a step earlier
    (older), and Algorithm 1 lists K + 1 (both).
- field: mend_heading
  basis: sentence
  place: before (10)
  why: The heading is defined as the angle of the motion to the x axis, so the arctangent in (11) keeps its quadrant.
- {field: cap_speed, basis: silence, place: (10), why: Nothing is said of a predicted speed above the top speed.}
- field: origin
  basis: silence
  place: (12), (13)
  why: The discs may start from each old sample, or from the old estimate.
- {field: tries, basis: silence, place: after (12), why: The number of rounds before an area widens is not given.}
- {field: repeat, basis: silence, place: after (15), why: "Sampling is repeated, in areas that are not named."}
- field: choose
  basis: silence
  place: Algorithm 1
  why: The function that cuts the survivors down to N is not defined.
- field: leavers
  basis: sentence
  place: Section 3.4
  why: An anchor that has just gone out of range is said to be between r and 2r away, and to be useful for filtering.
- field: patience
  basis: silence
  place: Algorithm 1
  why: The loop has no limit. Like MCL, the method may give up sooner than the limit that all methods share.
- field: forget
  basis: addition
  without: false
  why: A node that starts afresh also drops its past estimates, so that the jump is not taken for a move.
- field: anchor_box
  basis: addition
  without: false
  why: Samples are drawn only inside the anchor box. RSSI-MCL's paper describes a rival that does this.
- {field: use_s1, basis: control, without: true, why: Leaves out the first area.}
- {field: use_s2, basis: control, without: true, why: Leaves out the second area.}
- {field: use_s3, basis: control, without: true, why: Leaves out the third area.}
