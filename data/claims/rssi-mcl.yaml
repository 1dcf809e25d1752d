# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test.
# `mcb-neighbours` stands in for the paper's reference 9, and `sa-mcl` for its reference 10, both as tuned in `paper.py`.
- id: RSSI-1
  claim: All three methods do badly below anchor density 0.03, and improve above it.
  test: Each one's error falls from density 0.02 to 0.03, and again from 0.03 to 0.1.
  experiment: anchor-density
  parts:
    - {what: "RSSI-MCL's error at 0.03, as a share of that at 0.02", test: falls, of: "error(paper, x)", from: 0.02, to: 0.03}
    - {what: "RSSI-MCL's error at 0.1, as a share of that at 0.03", test: falls, of: "error(paper, x)", from: 0.03, to: 0.1}
    - {what: "The error of MCB with neighbours at 0.03, as a share of that at 0.02", test: falls, of: "error('mcb-neighbours', x)", from: 0.02, to: 0.03}
    - {what: "The error of MCB with neighbours at 0.1, as a share of that at 0.03", test: falls, of: "error('mcb-neighbours', x)", from: 0.03, to: 0.1}
    - {what: "SA_MCL's error at 0.03, as a share of that at 0.02", test: falls, of: "error('sa-mcl', x)", from: 0.02, to: 0.03}
    - {what: "SA_MCL's error at 0.1, as a share of that at 0.03", test: falls, of: "error('sa-mcl', x)", from: 0.03, to: 0.1}
  beside:
    - &strict
      kind: stand-in
      what: Reference 9 trusts only neighbours with a spread of at most 0.25 r
      experiment: density-variants
      swap: {mcb-neighbours: "mcb-neighbours:strict"}
    - &relative
      kind: stand-in
      what: Reference 9 trusts the neighbours whose spread is smaller than the node's own
      experiment: density-variants
      swap: {mcb-neighbours: "mcb-neighbours:relative"}
    - &no-box
      kind: stand-in
      what: Reference 10 has no anchor box
      experiment: density-variants
      swap: {sa-mcl: "sa-mcl:no box"}

- id: RSSI-2
  main: true
  claim: RSSI-MCL has the least error of the three at every anchor density.
  why: >-
    The paper only outlines its rivals, and the answer depends on how we rebuild the stronger one. With one anchor in twenty
    nodes, RSSI-MCL is clearly ahead of two of our versions of it, with
    {density-variants| error(paper, 0.05) / error('mcb-neighbours:strict', 0.05):.2f} and
    {error(paper, 0.05) / error('mcb-neighbours', 0.05):.2f} times their error, but only level with the third
    ({density-variants| error(paper, 0.05) / error('mcb-neighbours:relative', 0.05):.2f}).
  test: Its error is lower than both rivals' at each density from 0.01 to 0.1.
  experiment: anchor-density
  parts: &lower-than-both
    - what: Its error, as a share of that of MCB with neighbours
      test: lower
      each: all
      of: error(paper, x)
      than: error('mcb-neighbours', x)
    - what: Its error, as a share of SA_MCL's
      test: lower
      each: all
      of: error(paper, x)
      than: error('sa-mcl', x)
  beside:
    - *strict
    - *relative
    - *no-box
    - &equal-floods
      kind: equal floods
      what: The rivals flood as far as it does
      experiment: density-variants
      swap: {mcb-neighbours: "mcb-neighbours:equal flood", sa-mcl: "sa-mcl:equal flood"}
    - &far-rings
      kind: our addition
      what: With a ring around the summed length of each path
      experiment: density-variants
      swap: {paper: "rssi-mcl:far-rings"}
    - &unscreened
      kind: our addition
      what: Reference 9 screens nobody, and uses every neighbour
      experiment: density-variants
      swap: {mcb-neighbours: "mcb-neighbours:unscreened"}

- id: RSSI-3
  claim: Its error has levelled off by anchor density 0.05.
  test: Each density up to 0.1 gives an error within 10% of that at 0.05.
  experiment: anchor-density
  parts:
    - {what: "Its error, as a share of that at density 0.05", test: flat, of: "error(paper, x)", from: 0.05, to: 0.1}
  beside: [*far-rings]

- id: RSSI-4
  claim: All three methods get worse with speed.
  why: The slowest networks do worst, because a slow node meets few anchors in a run.
  test: Each one's error is higher at a top speed of 20 m/s than at 0.5 m/s.
  experiment: speed
  parts:
    - {what: "RSSI-MCL's error at 20 m/s, as a share of that at 0.5", test: rises, of: "error(paper, x)", from: 0.5, to: 20}
    - {what: "The error of MCB with neighbours at 20 m/s, as a share of that at 0.5", test: rises, of: "error('mcb-neighbours', x)", from: 0.5, to: 20}
    - {what: "SA_MCL's error at 20 m/s, as a share of that at 0.5", test: rises, of: "error('sa-mcl', x)", from: 0.5, to: 20}
  beside:
    - &strict-speed {<<: *strict, experiment: speed-variants}
    - &relative-speed {<<: *relative, experiment: speed-variants}
    - &no-box-speed {<<: *no-box, experiment: speed-variants}
    - {kind: scenario, what: In runs five times as long, experiment: long-run}
    - kind: sweep
      what: With speeds that start at 5 m/s
      experiment: speed-variants
      parts:
        - {what: "RSSI-MCL's error at 20 m/s, as a share of that at 5", test: rises, of: "error(paper, x)", from: 5, to: 20}
        - {what: "The error of MCB with neighbours at 20 m/s, as a share of that at 5", test: rises, of: "error('mcb-neighbours', x)", from: 5, to: 20}
        - {what: "SA_MCL's error at 20 m/s, as a share of that at 5", test: rises, of: "error('sa-mcl', x)", from: 5, to: 20}

- id: RSSI-5
  claim: RSSI-MCL has the least error of the three at every speed.
  test: Its error is lower than both rivals' at each top speed from 0.5 to 20 m/s.
  experiment: speed
  parts: *lower-than-both
  beside:
    - *strict-speed
    - *relative-speed
    - *no-box-speed
    - {<<: *equal-floods, experiment: speed-variants}
    - {<<: *far-rings, experiment: speed-variants}
    - {<<: *unscreened, experiment: speed-variants}

- id: RSSI-6
  claim: Across speeds, the rival that interpolates does better than the one that uses neighbours.
  test: SA_MCL's error is lower than that of MCB with neighbours at each top speed.
  experiment: speed
  parts:
    - what: SA_MCL's error, as a share of that of MCB with neighbours
      test: lower
      each: all
      of: error('sa-mcl', x)
      than: error('mcb-neighbours', x)
  beside: [*strict-speed, *relative-speed, *no-box-speed]

- id: RSSI-7
  claim: RSSI-MCL converges fastest of the three.
  why: >-
    For the best reading the answer depends on how we rebuild the rivals. As printed it passes only because its error stays high:
    at density 0.1 it has {error('rssi-mcl:printed', 0.1) / error('mcb-neighbours', 0.1):.1f} times the error of MCB with neighbours.
  test: >-
    The paper says this of Figure 3, so it is about anchor density. At density 0.05, its error is a smaller multiple of
    that at 0.1 than each rival's is.
  experiment: anchor-density
  parts:
    - &nearer
      what: That multiple, divided by the one of MCB with neighbours
      test: lower
      of: error(paper, 0.05) / error(paper, 0.1)
      than: error('mcb-neighbours', 0.05) / error('mcb-neighbours', 0.1)
    - {<<: *nearer, what: "That multiple, divided by SA_MCL's", than: "error('sa-mcl', 0.05) / error('sa-mcl', 0.1)"}
  beside: [*strict, *relative, *no-box]
