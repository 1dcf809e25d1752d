# The format is described in book/guide/sixth-paper.md. `paper` is the reading under test, and `mcl:hops=1` the paper's MCL.
- id: TS-1
  claim: Its error drops fast for 50 iterations, and is level after 100.
  test: >-
    The error falls from iteration 1 to 200, three quarters of that drop have come by 50, and from 100 on it stays within 10%.
    So a level end counts for half of the claim only if the error falls.
  experiment: iterations
  parts:
    - what: The drop by iteration 50, as a share of the whole change
      test: at least
      limit: 0.75
      of: (rmse(paper, 1) - rmse(paper, 50)) / abs(rmse(paper, 1) - rmse(paper, 200))
    - {what: "Its error at iteration 200, as a share of that at 1", test: falls, of: "rmse(paper, x)", from: 1, to: 200}
    - what: Its error, as a share of that at iteration 100
      test: flat
      of: rmse(paper, x)
      from: 100
  beside:
    - &field {kind: scenario, what: "In an open field, where a vehicle hears from one to four units", experiment: field-iterations}
    - {kind: scenario, what: Steady driving on a road, experiment: road-iterations}

- id: TS-2
  claim: Its error settles at about 5 m.
  test: The RMS error from iteration 100 to 200 is at most 6.25 m.
  experiment: settled
  parts:
    - {what: Its RMS error in metres, test: at most, limit: 6.25, of: rmse(paper) * radio_range(paper)}
  beside:
    - {<<: *field, experiment: field-settled}
    - {kind: scenario, what: Steady driving on a road, experiment: road-settled}
    - {kind: our addition, what: "On the road, with measured distances in the weight", experiment: measured-settled}

- id: TS-3
  claim: Its error falls up to about 8 samples, a fifth of the set, which suffice. MCL needs far more.
  why: >-
    With 8 samples it has {rmse(paper, 8) / rmse('mcl:hops=1', 40):.2f} times the error of MCL with 40. As printed it has
    {rmse('tsmcl:printed', 8) / rmse('mcl:hops=1', 40):.2f} times that error, and
    {rmse('tsmcl:printed', 8) / rmse('mcl:hops=1', 8):.2f} times the error of MCL with 8.
  test: With 8 samples its error is lower than MCL's with 40. It falls from 1 sample to 8, and from 8 to 40 it stays within 10%.
  experiment: samples
  parts:
    - {what: "Its error with 8 samples, as a share of MCL's with 40", test: lower, of: "rmse(paper, 8)", than: "rmse('mcl:hops=1', 40)"}
    - &falls {what: "Its error with 8 samples, as a share of that with 1", test: falls, of: "rmse(paper, x)", from: 1, to: 8}
    - &level {what: "Its error, as a share of that with 8 samples", test: flat, of: "rmse(paper, x)", from: 8}
  beside:
    - {<<: *field, experiment: field-samples}
    - {kind: scenario, what: Steady driving on a road, experiment: road-samples}
    - kind: other reading
      what: The claim means only that MCL's curve levels off later, whatever its error
      parts:
        - *falls
        - *level
        - {what: "MCL's error, as a share of that with 8 samples", test: not flat, of: "rmse('mcl:hops=1', x)", from: 8}

- id: TS-4
  why: >-
    It holds for the counts, but not for the time of our code. TSMCL makes {draws(paper, 100) / draws('mcl:hops=1', 100):.2f} times
    the draws of the tuned MCL, which tries for 200 rounds, but {draws(paper, 100) / draws('mcl:untuned', 100):.2f} times those of
    an MCL that stops after 20. It takes {median_seconds(paper, 100) / median_seconds('mcl:hops=1', 100):.1f} and
    {median_seconds(paper, 100) / median_seconds('mcl:untuned', 100):.1f} times their processor time. It also makes
    {field-cost| draws(paper, 100) / draws('mcl:hops=1', 100):.1f} times the tuned MCL's draws in the open field, and
    {road-cost| draws(paper, 100) / draws('mcl:hops=1', 100):.1f} times on the road.
  claim: It takes at least 30% less time than MCL.
  test: At every number of iterations, it needs at most 0.76 of MCL's draws, and of MCL's evaluations of the likelihood.
  experiment: cost
  parts:
    - what: Its draws, as a multiple of MCL's
      test: size
      gain: 0.3
      each: all
      of: draws(paper, x)
      than: draws('mcl:hops=1', x)
    - what: Its evaluations of the likelihood, as a multiple of MCL's
      test: size
      gain: 0.3
      each: all
      of: evaluations(paper, x)
      than: draws('mcl:hops=1', x) # MCL tests each draw once
  beside:
    - {kind: other reading, what: "MCL starts afresh after 20 rounds, as it does in the other chapters", swap: {"mcl:hops=1": "mcl:untuned"}}
    - kind: other reading
      what: Time is the processor time of our code
      parts:
        - what: Its median time, as a multiple of MCL's
          test: at most
          limit: 0.76
          each: all
          of: median_seconds(paper, x) / median_seconds('mcl:hops=1', x)
    - {<<: *field, experiment: field-cost}
    - {kind: scenario, what: Steady driving on a road, experiment: road-cost}
    - kind: other reading
      what: >-
        TSMCL searches for one step only, and has the 8 samples that the paper finds enough. Its error is then
        {rmse(paper) / rmse('mcl:hops=1'):.2f} of that of MCL with 40
      experiment: lean
      parts:
        - what: Its draws, as a multiple of MCL's
          test: size
          gain: 0.3
          of: draws(paper)
          than: draws('mcl:hops=1')

- id: TS-5
  claim: Both it and MCL get worse as the anchors' range grows.
  test: The RMS error of each, in metres, rises from a range of 250 m to one of 2000 m.
  experiment: range
  parts:
    - what: Its error at 2000 m, as a multiple of that at 250 m
      test: rises
      of: x * rmse(paper, x)
      from: 250
      to: 2000
    - what: MCL's error at 2000 m, as a multiple of that at 250 m
      test: rises
      of: x * rmse('mcl:hops=1', x)
      from: 250
      to: 2000
  beside:
    - {<<: *field, experiment: field-range}
    - {kind: scenario, what: Steady driving on a road, experiment: road-range}

- id: TS-6
  main: true
  why: >-
    Where vehicles hear two units, it has {1 - rmse(paper, 1000) / rmse('mcl:hops=1', 1000):.0%} less error than the
    paper's one-hop MCL at a range of 1000 m, but only {1 - rmse(paper, 250) / rmse('mcl:hops=1', 250):.0%} less at 250 m,
    and {field-range| 1 - rmse(paper, 1000) / rmse('mcl:hops=1', 1000):.0%} less in an open field. The gain needs search steps of about a tenth of the range, a length that the paper does not give.
  claim: TSMCL has at least 10% less error than MCL at every radio range.
  test: At each range from 250 m to 2000 m, its RMS error is at most 0.92 of MCL's.
  experiment: range
  parts:
    - &gain
      what: Its error, as a share of MCL's
      test: size
      gain: 0.1
      each: all
      of: rmse(paper, x)
      than: rmse('mcl:hops=1', x)
  beside:
    - {kind: sweep, what: The ranges start at 500 m, parts: [{<<: *gain, each: [500, 1000, 1500, 2000]}]}
    - {kind: our addition, what: MCL draws from a wider disc than (3) allows, swap: {"mcl:hops=1": "mcl:wider disc"}}
    - {kind: our addition, what: TSMCL's weight peaks between the units, swap: {paper: "tsmcl:peaked"}}
    - {kind: our addition, what: "That weight, in the open field", experiment: field-range, swap: {paper: "tsmcl:peaked"}}
    - {kind: other reading, what: TSMCL's tabu search is switched off, swap: {paper: "tsmcl:no search"}}
    - {<<: *field, experiment: field-range}
    - {kind: scenario, what: "The same motion on a road that is only 20 m wide", experiment: strip-range}
    - {kind: scenario, what: Steady driving on a road, experiment: road-range}
    - {kind: scenario, what: Random waypoints in the open field, experiment: open-range}
