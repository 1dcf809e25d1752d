- where: Pseudocode, line 3
  kind: error
  problem: The fix's error e is computed from the true position, which no node knows.
  handling: As printed, an oracle tells it (oracle_tells). The deployable version estimates e from the radio model and from how badly the fix fits the readings.
- where: Section 2.1
  kind: gap
  problem: The fix needs three anchors, and most nodes of the paper's scenario hear fewer. The text does not say what they do.
  handling: As printed, an oracle hands every node its true position plus Gaussian noise. The deployable version draws around its last estimate instead (fallback).
- where: Section 2.1
  kind: gap
  problem: The text says neither how the fix is computed nor which three anchors it uses.
  handling: Least squares on the three that seem nearest, or on all (fix_from).
- where: (4)
  kind: misprint
  problem: The text draws from a disc of radius 2e, and the pseudocode from a square of half-side 2e.
  handling: Both readings use the disc, which the searches prefer (area).
- where: (5)
  kind: error
  problem: A distance is subtracted from a signal strength, and the text has signal strength grow with distance.
  handling: Readings are turned into distances first, as the worked example implies.
- where: (5)
  kind: gap
  problem: The similarity is infinite at a perfect match, and for every sample if no anchor is heard.
  handling: A perfect match takes all the weight. With no anchor the estimate is the oracle's fix, or else the last estimate.
- where: (6)
  kind: gap
  problem: The threshold λ has no value outside the worked example, and the pseudocode never applies it.
  handling: Keeping the best ω sets it. A fixed λ can be added (max_misfit); if no sample passes, the estimate is the centre of the area.
- where: (8)
  kind: gap
  problem: Our copy lacks the equation.
  handling: The mean of the ω samples under the weights of (7), as the text describes it.
- where: (9)
  kind: misprint
  problem: The distance has a minus between its two squares.
  handling: We use a plus.
- where: Figure 3
  kind: error
  problem: No points of a plane have all nine distances of the worked example. Its arithmetic is right.
  handling: We draw each sample with anchors of its own.
- where: Section 3
  kind: gap
  problem: The error e is 15%, but of what is not said.
  handling: Of the radio range, as a mean (oracle_mean_error). Figure 9 covers 10% to 30%.
- where: Section 3
  kind: gap
  problem: The readings have no stated noise.
  handling: The oracle's are exact, which its search prefers (oracle_ranges). Real fixes come from ranges with an sd of 12% of the distance, which makes them about as good as the stated e (range_noise).
- where: Section 3
  kind: gap
  problem: The field's edges, the length of a run, the speeds of Figure 7, and the sample count and ω outside Figures 6 and 8 are not given.
  handling: Nodes bounce off the edges, and samples are moved onto them (clip). Runs have 100 steps, speeds go from 1 to 10 m/s, and every method has 200 samples. The searches choose ω (references).
- where: Section 3
  kind: gap
  problem: WCentroid-M is only named and outlined.
  handling: Our weighted centroid stands in for it, with its window and power tuned for this scenario.
- where: Abstract
  kind: gap
  problem: Gains of 1% to 10% and of 30% to 40% may be shares of the others' error or points of the radio range. The two sweeps share a setting, where both cannot hold.
  handling: We test each as a share, and as a least gain.
- where: Figure 9a
  kind: gap
  problem: The threshold is defined as 1/λ, yet is said to grow as the filter's area grows, which λ does.
  handling: We test λ.
