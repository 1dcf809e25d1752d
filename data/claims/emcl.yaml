# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
- id: EMCL-1
  main: true
  claim: EMCL has about 50% less error than MCL and MCB.
  why: >-
    It has {1 - error(paper) / error('mcl'):.0%} less error than MCL and {1 - error(paper) / error('mcb'):.0%} less than
    MCB, because it hears anchors from farther away and learns from its neighbours.
  test: At the paper's setting its error is at least 40% lower than each of theirs, which is four fifths of the stated gain.
  experiment: default
  parts:
    - {what: "Its error, as a share of MCL's", test: size, gain: 0.5, of: error(paper), than: error('mcl')}
    - {what: "Its error, as a share of MCB's", test: size, gain: 0.5, of: error(paper), than: error('mcb')}
  beside:
    - &equal {kind: equal floods, what: MCL and MCB flood as far as EMCL, experiment: equal-floods}
    - kind: our addition
      what: MCL draws from a wider disc, tuned like EMCL's noise
      experiment: other-readings
      swap: {mcl: "mcl:wider disc"}
    - kind: other reading
      what: Samples that leave the field fail, and are not clamped to it
      experiment: other-readings
      swap: {paper: "emcl:unclamped"}
    - kind: other reading
      what: A node that starts afresh keeps to the rings of (10)
      experiment: other-readings
      swap: {paper: "emcl:strict"}
    - kind: other reading
      what: As printed, but the heading keeps its quadrant
      experiment: other-readings
      swap: {paper: "emcl:printed,heading"}
    - kind: other reading
      what: The reading that fills its set as fast as EMCL-7 claims
      experiment: other-readings
      swap: {paper: "emcl:quick"}
    - &legs {kind: scenario, what: A node keeps one speed from waypoint to waypoint, experiment: legs}
    - {kind: scenario, what: A run has 40 steps and not 100, experiment: short-run}

- id: EMCL-2
  claim: Below anchor density 1 its error grows slowly, and theirs fast.
  test: From density 1 down to 0.25, its error grows by less than each of theirs.
  experiment: anchor-density
  parts:
    - what: The growth of its error, as a share of the growth of MCL's
      test: lower
      of: error(paper, 0.25) - error(paper, 1)
      than: error('mcl', 0.25) - error('mcl', 1)
    - what: The growth of its error, as a share of the growth of MCB's
      test: lower
      of: error(paper, 0.25) - error(paper, 1)
      than: error('mcb', 0.25) - error('mcb', 1)
  beside:
    - {<<: *equal, experiment: equal-anchor-density}
    - {<<: *legs, experiment: legs-anchor-density}

- id: EMCL-3
  claim: It gains more from node density than they do.
  test: From density 6 to 20 its error falls, and by a larger share than each of theirs.
  experiment: node-density
  parts:
    - what: The share of its error at density 6 that is left at 20
      test: falls
      of: error(paper, x)
      from: 6
      to: 20
    - what: The share left of its error, divided by the share left of MCL's
      test: lower
      of: error(paper, 20) / error(paper, 6)
      than: error('mcl', 20) / error('mcl', 6)
    - what: The share left of its error, divided by the share left of MCB's
      test: lower
      of: error(paper, 20) / error(paper, 6)
      than: error('mcb', 20) / error('mcb', 6)
  beside:
    - {<<: *equal, experiment: equal-node-density}
    - {<<: *legs, experiment: legs-node-density}

- id: EMCL-4
  claim: Its error is least at top speeds of 0.2 r to 0.4 r.
  test: No speed outside that band, from 0.05 r to 2 r, does clearly better than the best speed in it.
  experiment: speed
  parts:
    - what: Its least error outside the band, as a multiple of its least inside
      test: best at
      of: error(paper, x)
      at: [0.2, 0.3, 0.4]
  beside:
    - {<<: *legs, experiment: legs-speed}

- id: EMCL-5
  claim: More than 50 samples add nothing.
  test: Each sample count up to 500 gives an error within 10% of that with 50.
  experiment: samples
  parts:
    - what: Its error with more samples, as a share of that with 50
      test: flat
      of: error(paper, x)
      from: 50
  beside:
    - {<<: *legs, experiment: legs-samples}

- id: EMCL-6
  claim: An irregular radio range hardly matters to it.
  claims_no_effect: true
  why: >-
    Its error is {error(paper, 0.3) / error(paper, 0) - 1:.0%} higher at an irregularity of 0.3 than with a perfect disc,
    and {error(paper, 0.5) / error(paper, 0) - 1:.0%} higher at 0.5.
  test: >-
    At each irregularity up to 0.5, its error is within 10% of that with a perfect disc. The range is that of SA-8, and
    the tolerance that of every claim that a curve is level.
  experiment: doi
  parts:
    - &level {what: "Its error, as a multiple of that with a perfect disc", test: flat, of: "error(paper, x)", from: 0}
  beside:
    - {kind: sweep, what: The irregularity goes only to 0.2, parts: [{<<: *level, to: 0.2}]}
    - kind: sweep
      what: The irregularity goes only to 0.3, and the tolerance is 20%
      parts:
        - what: Its error at an irregularity of 0.3, as a multiple of that at 0
          test: within
          tolerance: 0.2
          of: error(paper, 0.3)
          than: error(paper, 0)
    - {<<: *legs, experiment: legs-doi}

- id: EMCL-7
  claim: At most 5 rounds fill its set, where MCL usually needs a hundred or more.
  why: >-
    EMCL usually needs {rounds_median(paper):.0f} rounds and MCL {rounds_median('mcl'):.0f}, and EMCL has the longer
    hard cases, partly because of choices that lower its error.
  test: It fills its set within 5 rounds in 95% of the steps, and MCL needs 100 or more in half of them.
  experiment: rounds
  parts:
    - &quick {what: The rounds that suffice EMCL in 95% of the steps, test: at most, limit: 5, of: rounds_p95(paper)}
    - {what: The rounds that suffice MCL in half of the steps, test: at least, limit: 100, of: rounds_median('mcl')}
  beside:
    - kind: other reading
      what: Breeding starts from two survivors, and the rings of (10) are widened inwards to r
      swap: {paper: "emcl:quick"}
    - kind: other reading
      what: That reading again, with MCL's iterations counted in single draws and EMCL's in rounds
      swap: {paper: "emcl:quick"}
      parts:
        - *quick
        - {what: The draws that MCL makes in a step, test: at least, limit: 100, of: draws('mcl')}

- id: EMCL-8
  claim: Children of linear crossover always pass the filter.
  why: They nearly always do, but {failed_children(paper):.1%} of them fall into the hole of a ring.
  test: No child of two samples that passed would fail.
  experiment: linear-crossover
  parts:
    - {what: The share of children that would fail, test: at most, limit: 0, of: failed_children(paper)}

- id: EMCL-9
  claim: Above anchor density 1 it communicates as much as MCL, and no more.
  why: The floods cost the same, but EMCL's nodes must also send their estimates to their neighbours.
  test: At each density above 1, its bytes and its messages are within 10% of MCL's, the neighbours' estimates included.
  experiment: anchor-density
  parts:
    - what: Its bytes, as a multiple of MCL's
      test: within
      tolerance: 0.1
      each: [1.5, 2, 3, 4]
      of: bytes(paper, x)
      than: bytes('mcl', x)
    - what: Its messages, as a multiple of MCL's
      test: within
      tolerance: 0.1
      each: [1.5, 2, 3, 4]
      of: messages(paper, x)
      than: messages('mcl', x)
  beside:
    - {kind: other reading, what: "Only the anchors' flood counts, as in the paper's Section 5", experiment: flood-alone}

- id: EMCL-10
  claim: It converges faster than MCL and MCB.
  why: >-
    It usually needs {rounds_median(paper):.0f} rounds to fill its set, where MCL needs {rounds_median('mcl'):.0f}. Over
    time, its error takes {settling| steps_to_reach(paper, paper):.1f} steps to fall to its own mean, and MCL's takes
    {settling| steps_to_reach('mcl', 'mcl'):.1f}.
  test: >-
    The paper explains the word once, in its introduction: crossover speeds up convergence because it finds samples sooner.
    So it must need fewer rounds than each rival to fill its set.
  experiment: default
  parts:
    - &rounds {what: "Its usual number of rounds, as a multiple of MCL's", test: lower, of: rounds_median(paper), than: rounds_median('mcl')}
    - {<<: *rounds, what: "Its usual number of rounds, as a multiple of MCB's", than: rounds_median('mcb')}
  beside:
    - kind: other reading
      what: To converge means that a method's error falls to its own mean over the run. We use ten times the usual runs
      experiment: settling
      parts:
        - &steps
          what: The steps that it needs, as a multiple of MCL's
          test: lower
          of: steps_to_reach(paper, paper)
          than: steps_to_reach('mcl', 'mcl')
        - &steps-mcb {<<: *steps, what: "The steps that it needs, as a multiple of MCB's", than: "steps_to_reach('mcb', 'mcb')"}
    - kind: other reading
      what: To converge means that the error falls to MCL's mean. This favours any method that ends with less error
      experiment: settling
      parts:
        - {<<: *steps, of: "steps_to_reach(paper, 'mcl')"}
        - {<<: *steps-mcb, of: "steps_to_reach(paper, 'mcl')", than: "steps_to_reach('mcb', 'mcl')"}
    - {kind: other reading, what: The reading that fills its set soonest, experiment: other-readings, swap: {paper: "emcl:quick"}}
    - *equal
    - *legs

- id: EMCL-11
  claim: It computes less than MCL and MCB.
  why: >-
    It draws {draws(paper):.0f} candidates for one estimate, where MCL draws {draws('mcl'):.0f} and MCB
    {draws('mcb'):.0f}.
  test: It draws fewer candidates than each of them, children included.
  experiment: default
  parts:
    - {what: "Its draws, as a multiple of MCL's", test: lower, of: draws(paper), than: draws('mcl')}
    - {what: "Its draws, as a multiple of MCB's", test: lower, of: draws(paper), than: draws('mcb')}
  beside:
    - {kind: other reading, what: The reading that fills its set soonest, experiment: other-readings, swap: {paper: "emcl:quick"}}
    - *equal
    - *legs

- id: EMCL-12
  claim: Its cost in communication grows where anchors are scarce.
  test: Its bytes, as a multiple of MCL's, rise from anchor density 2 to 0.25.
  experiment: anchor-density
  parts:
    - what: That multiple at density 0.25, divided by the one at density 2
      test: rises
      of: bytes(paper, x) / bytes('mcl', x)
      from: 2
      to: 0.25
