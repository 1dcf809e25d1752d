- where: Section 2.1, and line 3 of the pseudocode
  kind: gap
  problem: The text does not say how a node learns the fix's error e. The pseudocode computes it from the true position, and Section 3 treats it as a setting.
  handling: As printed, an oracle tells it (oracle_tells). The deployable version estimates e from the radio model, the anchors' directions, and how badly the fix fits the readings.
- where: Section 2.1
  kind: gap
  problem: The fix needs three anchors, and most nodes of the paper's scenario hear fewer. The text does not say what they do.
  handling: Most verdicts count only the steps in which a node hears three. In the others, the deployable version draws around its last estimate (fallback), and the oracle still hands out a fix.
- where: Section 2.1
  kind: gap
  problem: The text names trilateration, but says neither how it is solved nor which three anchors it uses.
  handling: Least squares on the three that seem nearest. As printed, the fix is the true position plus Gaussian noise of mean length e.
- where: (4), and line 4 of the pseudocode
  kind: ambiguity
  problem: The text draws from a disc of radius 2e, and the pseudocode from a square of half-side 2e.
  handling: As printed, the disc. The search tries both (area).
- where: (5)
  kind: ambiguity
  problem: The readings are called signal strengths, yet distances are subtracted from them, and they are said to grow with distance.
  handling: We take them as the distances that Section 2.1 derives from signal strength, as the worked example implies.
- where: (5)
  kind: gap
  problem: The similarity is infinite at a perfect match.
  handling: A perfect match takes all the weight.
- where: (6)
  kind: gap
  problem: The text gives the threshold λ no value outside the worked example, and the pseudocode only keeps the best ω.
  handling: Keeping the best ω sets it. The search also tries a fixed λ (max_misfit); if no sample passes, the estimate is the fix.
- where: (8)
  kind: scan
  problem: Our copy lacks the equation.
  handling: The mean of the ω samples under the weights of (7), as the text describes it.
- where: (9)
  kind: misprint
  problem: The distance has a minus between its two squares, where line 3 of the pseudocode has the plus.
  handling: We use a plus.
- where: Section 2.5
  kind: ambiguity
  problem: The cost is said to contain a factor N!, for N samples. That is true as an upper bound, but not as the rate of growth. Each sample is scored once, and sorting N numbers takes about N log N steps.
  handling: We measure how the work grows with N.
- where: Section 3
  kind: ambiguity
  problem: The error e is 15%, but of what is not said.
  handling: The fix's mean error, as a share of the radio range (oracle_mean_error). We also try 15% of each distance.
- where: Section 3
  kind: gap
  problem: The readings have no stated noise.
  handling: As printed they are exact, since the text gives them no noise (oracle_ranges). Real fixes come from ranges with an sd of 12% of the distance, which makes them about as good as the stated e (range_noise).
- where: Section 3
  kind: gap
  problem: The text does not give the field's edges, the length of a run, the speeds of Figure 7, or the sample count and ω outside Figures 6 and 8.
  handling: Nodes bounce off the edges, and the best reading moves samples onto them (clip). Runs have 100 steps, speeds go from 1 to 10 m/s, and every method has 200 samples. As printed ω is the 8 of Figure 8, and for the best reading the search chooses it (references).
- where: Section 3
  kind: gap
  problem: WCentroid-M is only cited and outlined.
  handling: Our weighted centroid stands in for it, with its window and power tuned for this scenario. Other windows are tried too.
- where: Abstract
  kind: ambiguity
  problem: Gains of 1% to 10% and of 30% to 40% may be shares of the others' error, or points of the radio range.
  handling: We test each as a share, and as a least gain.
- where: Figure 9a
  kind: ambiguity
  problem: The threshold is defined as 1/λ, yet is said to grow as the filter's area grows, which λ does.
  handling: We test λ.
