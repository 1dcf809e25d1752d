- where: (1)
  kind: misprint
  problem: The history ends at t − 2 and leaves out the newest estimate. Algorithm 1 lists K + 1 sets, and calls the first of them L at t, which is not yet known.
  handling: As printed, (1) stands. The search also tries the newest K estimates, and all K + 1 (window).
- where: (3), (5)
  kind: error
  problem: The remainder needs the unknown track itself, so it cannot be computed.
  handling: Both readings drop it. Filling it in with the newest estimate gives the cubic through all K + 1, which the search tries (window).
- where: (4) to (6)
  kind: misprint
  problem: In our copy, the products in (4) and (5) have one factor too many, (6) has lost its sum, and the divided differences are taken over positions where times are meant.
  handling: Both readings use Newton's polynomial in its usual form.
- where: (10)
  kind: gap
  problem: The interpolated speed can exceed the top speed. S1 is then larger than S2, and reaches beyond S3.
  handling: As printed, the speed is left alone. The search also tries a cap (cap_speed).
- where: (11)
  kind: misprint
  problem: The arctangent loses the quadrant, so every move to the west is predicted to the east. At speed zero it has no value.
  handling: As printed, it stays. The search also tries keeping the quadrant (mend_heading). A node at rest faces east.
- where: (12), (13)
  kind: misprint
  problem: The densities lack a square on the speed, so they do not integrate to 1.
  handling: Both readings draw uniformly from the discs, as the words say.
- where: (12), (13)
  kind: gap
  problem: The old position from which the discs start may be each old sample, or the old estimate.
  handling: As printed, each sample, as in (14). The search tries both (origin). There is one velocity for a node, as in (7) to (11), and none for each sample.
- where: after (12)
  kind: gap
  problem: The text does not say how many draws an area gets before it widens, or which areas are tried again after S3.
  handling: As printed, one draw for each old sample, and then S3 again. Both are searched (tries, repeat).
- where: Section 3.4
  kind: error
  problem: Arrivers are said to lie between r and 2r. By their definition they are now within r; it is a step ago that they were beyond it.
  handling: Both readings treat an arriver as the 1-hop anchor that it is.
- where: (15)
  kind: gap
  problem: The filter does not use the four kinds of anchor. A leaver enters it only if a neighbour relays it.
  handling: As printed, (15) alone. The search also tries the ring from r to 2r around a silent leaver's last known place (leavers).
- where: Algorithm 1
  kind: gap
  problem: The function choose, which cuts the survivors down to N, is not defined.
  handling: As printed, the first N stay. The search also tries a random N of them (choose).
- where: Algorithm 1
  kind: misprint
  problem: While the history is short, samples are drawn from S3 and never filtered, so the first estimates would say nothing of the node.
  handling: Both readings filter them, which is MCL.
- where: Algorithm 1
  kind: gap
  problem: The loop has no end if too few samples pass.
  handling: The recovery rule that all methods share (patience). The search also tries emptying the history when that rule restarts a node (forget).
- where: Section 4
  kind: gap
  problem: The motion model, the default speed, densities and sample count, the length and number of runs, and the values swept are not stated.
  handling: The standard scenario, after the simulator that the paper names, with 30 runs. Three other motion models are tried as well (mobility).
