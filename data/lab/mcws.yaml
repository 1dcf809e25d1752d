network: ranging
note: >-
  MCWS measures distances, which MCL does not. But it needs three anchors in range, and with fewer it uses our fallback
  and not the paper's method.
suggestions:
  - title: Report the fix itself
    question: >-
      A node that hears three anchors or more now reports its fix, and ignores the samples. Do the samples add anything
      to the fix? Then write “== 3” in place of “>= 3”, and explain the difference.
    replace: "    def uncertainty(self"
    with: |2-
          def estimate(self, node: Node, samples: np.ndarray, weights: np.ndarray) -> np.ndarray:
              return self.fix(node) if len(node.rings) >= 3 else super().estimate(node, samples, weights)

          def uncertainty(self
  - title: Use equal weights
    question: >-
      The 30 best samples now count equally. The weights give the method its name. How much do they lower the error?
    replace: "similarity_weights: bool = True"
    with: "similarity_weights: bool = False"
  - title: Keep only the best sample
    question: >-
      The estimate is now the one sample that matches the measured distances best. Is the best sample better than the
      mean of the 30 best?
    replace: "references: Count = 30"
    with: "references: Count = 1"
