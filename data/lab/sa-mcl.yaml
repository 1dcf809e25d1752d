network: slow
suggestions:
  - title: Predict along a line
    question: >-
      The velocity is now the difference of the last two estimates, and not the slope of a parabola through three.
      A parabola can follow a turn, but it also amplifies the estimates' noise. Which effect is stronger?
    replace: "return 1.5 * newest - 2 * middle + 0.5 * oldest"
    with: "return newest - middle"
  - title: Keep the samples spreading
    question: >-
      Gaussian noise is now added to every move, so that the samples cannot collapse into a narrow cloud. What does that
      do to the error, and to the coverage? Compare the two clouds in the pictures.
    replace: "        return node.samples + centre + uniform_in_disc(len(node.samples), radius, rng)"
    with: |2-
              noise = rng.normal(0, node.max_speed / 2, node.samples.shape)
              return node.samples + centre + uniform_in_disc(len(node.samples), radius, rng) + noise
  - title: Predict backwards
    question: >-
      The velocity now points the wrong way. If the predicted heading carries information, this must do harm. How much
      harm does it do?
    replace: "return 1.5 * newest - 2 * middle + 0.5 * oldest"
    with: "return -(1.5 * newest - 2 * middle + 0.5 * oldest)"
