# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
- id: SA-1
  main: true
  claim: SA_MCL has less error than MCL at every speed.
  why: >-
    It has {1 - error(paper, 0.8) / error('mcl', 0.8):.0%} less error than MCL at the highest speed and
    {error(paper, 0.2) / error('mcl', 0.2) - 1:.0%} more at the lowest, because past estimates are too noisy to show
    where a slow node is heading.
  test: Its error is lower than MCL's at each top speed from 0.2 r to 0.8 r.
  experiment: speed
  parts:
    - &below {what: "Its error, as a share of MCL's", test: lower, each: all, of: "error(paper, x)", than: "error('mcl', x)"}
  beside:
    - kind: other reading
      what: The window of (1), which leaves out the newest estimate
      experiment: other-readings
      swap: {paper: "sa-mcl:older"}
    - &forget
      kind: our addition
      what: A node that starts afresh forgets its past estimates
      experiment: other-readings
      swap: {paper: "sa-mcl:forget"}
    - kind: our addition
      what: MCL draws from a wider disc, tuned on the same networks as SA_MCL
      experiment: other-readings
      swap: {mcl: "mcl:wider disc"}
    - &smooth {kind: scenario, what: The velocity changes slowly (Gauss-Markov motion), experiment: smooth-speed}
    - &legs {kind: scenario, what: A node keeps one speed from waypoint to waypoint, experiment: legs-speed}

- id: SA-2
  claim: Its gain is larger at high speed.
  test: Its error, as a share of MCL's, is lower at a top speed of 0.8 r than at 0.2 r. We use three times the usual runs.
  experiment: speed-more-runs
  parts:
    - what: Its share of MCL's error at 0.8 r, divided by its share at 0.2 r
      test: lower
      of: error(paper, 0.8) / error('mcl', 0.8)
      than: error(paper, 0.2) / error('mcl', 0.2)
  beside: [*forget, *smooth, *legs]

- id: SA-3
  claim: Centroid, MCL and SA_MCL all improve with anchor density.
  test: The error of each falls from density 0.25 to 4.
  experiment: anchor-density
  parts:
    - what: SA_MCL's error at density 4, as a share of that at 0.25
      test: falls
      of: error(paper, x)
      from: 0.25
      to: 4
    - what: MCL's error at density 4, as a share of that at 0.25
      test: falls
      of: error('mcl', x)
      from: 0.25
      to: 4
    - what: Centroid's error at density 4, as a share of that at 0.25
      test: falls
      of: error('centroid', x)
      from: 0.25
      to: 4

- id: SA-4
  claim: Amorphous stops improving at anchor density 1.
  test: Its error at each higher density is within 10% of that at 1.
  experiment: anchor-density
  parts:
    - what: Amorphous's error with more anchors, as a share of that at density 1
      test: flat
      of: error('amorphous', x)
      from: 1

- id: SA-5
  claim: SA_MCL has less error than MCL at every anchor density.
  test: Its error is lower than MCL's at each density from 0.25 to 4. We use three times the usual runs.
  experiment: anchor-density-more-runs
  parts: [*below]
  beside:
    - &faster {kind: scenario, what: "The top speed is 0.5 r, the middle of the paper's range", experiment: faster-anchor-density}

- id: SA-6
  claim: Node density matters much to Amorphous, and little to the rest.
  test: From density 6 to 20, Amorphous's error changes by at least twice as large a share as each other method's.
  experiment: node-density
  parts:
    - what: The change in Amorphous's error, as a multiple of the change in SA_MCL's
      test: at least
      limit: 2
      of: abs(error('amorphous', 20) / error('amorphous', 6) - 1) / abs(error(paper, 20) / error(paper, 6) - 1)
    - what: The change in Amorphous's error, as a multiple of the change in MCL's
      test: at least
      limit: 2
      of: abs(error('amorphous', 20) / error('amorphous', 6) - 1) / abs(error('mcl', 20) / error('mcl', 6) - 1)
    - what: The change in Amorphous's error, as a multiple of the change in Centroid's
      test: at least
      limit: 2
      of: abs(error('amorphous', 20) / error('amorphous', 6) - 1) / abs(error('centroid', 20) / error('centroid', 6) - 1)

- id: SA-7
  claim: Its error falls with the number of samples and then levels off, below MCL's throughout, so that it needs fewer samples.
  test: Its error is lower than MCL's at each count, falls from 5 samples to 100, and then stays within 10%.
  experiment: samples
  parts:
    - *below
    - what: Its error with 100 samples, as a share of that with 5
      test: falls
      of: error(paper, x)
      from: 5
      to: 100
    - what: Its error with more samples, as a share of that with 100
      test: flat
      of: error(paper, x)
      from: 100
  beside:
    - {<<: *faster, experiment: faster-samples}

- id: SA-8
  claim: Its error and MCL's rise with the radio's irregularity and then level off, and its own is the lower throughout.
  test: Its error is lower than MCL's at each irregularity. Each rises from 0 to 0.5, and from 0.4 on stays within 10%.
  experiment: doi
  parts:
    - *below
    - what: Its error at an irregularity of 0.5, as a multiple of that at 0
      test: rises
      of: error(paper, x)
      from: 0
      to: 0.5
    - what: Its error at a higher irregularity, as a multiple of that at 0.4
      test: flat
      of: error(paper, x)
      from: 0.4
    - {what: "MCL's error at an irregularity of 0.5, as a multiple of that at 0", test: rises, of: "error('mcl', x)", from: 0, to: 0.5}
    - {what: "MCL's error at a higher irregularity, as a multiple of that at 0.4", test: flat, of: "error('mcl', x)", from: 0.4}
  beside:
    - {<<: *faster, experiment: faster-doi}

- id: SA-9
  claim: SA_MCL has less error than MCL at every node density.
  test: Its error is lower than MCL's at each density from 6 to 20.
  experiment: node-density
  parts: [*below]
  beside:
    - {<<: *faster, experiment: faster-node-density}

- id: SA-10
  claim: MCL gets worse as the top speed grows.
  test: MCL's error rises from a top speed of 0.2 r to one of 0.8 r.
  experiment: speed
  parts:
    - {what: "MCL's error at 0.8 r, as a multiple of that at 0.2 r", test: rises, of: "error('mcl', x)", from: 0.2, to: 0.8}
  beside: [*smooth, *legs]

- id: SA-11
  claim: Within some range of speeds, a faster node observes more, which lowers its error.
  untestable: The paper does not say which range of speeds it means.
  why: >-
    The paper does not say which range it means, and speed matters little. Against its error at 0.2 r, SA_MCL has
    {error(paper, 0.3) / error(paper, 0.2):.2f} times as much at 0.3 r, {error(paper, 0.7) / error(paper, 0.2):.2f} times at 0.7 r,
    and {error(paper, 0.8) / error(paper, 0.2):.2f} times at 0.8 r.
  test: The nearest test asks whether its error at each top speed from 0.3 r to 0.8 r is lower than at 0.2 r.
  experiment: speed
  parts:
    - what: Its error, as a share of that at 0.2 r
      test: lower
      each: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
      of: error(paper, x)
      than: error(paper, 0.2)
