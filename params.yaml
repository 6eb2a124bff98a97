# What `nolh-build run` and `nolh-build gtables` build. docs/pipeline.md describes this file.

seed: 20261221

grid:
  - {n: 2..65, k: all}
  - {n: 66..130, k: 1..30}
  - n: [150, 193, 200, 250, 256, 257, 300, 400, 500, 512, 513, 1000, 1024, 1025]
    k: [1..30, 40, 50, 75, 100]
  # The 115 sizes of the G-table.
  - n: [17, 25, 33, 49, 65, 97, 129, 193, 257, 513, 1025]
    k: [7, 11, 16, 22, 29, 37, 46, 56, 67, 79, 92, 106, 121, 137, 154, 172]

  - {kind: [foldover, orthogonal], n: [17, 33, 65, 129, 257], k: 1..29}

  # Second order: the fewest runs found for rho_map_z <= 0.05 and max_vif <= 1.25, or just above.
  - kind: second-order
    pairs: &fewest [8x2, 12x3, 18x4, 24x5, 30x6, 39x7, 48x8, 49x8, 60x9, 72x10, 85x11, 86x11,
                    99x12, 100x12, 115x13, 116x13, 131x14, 132x14, 149x15, 150x15, 168x16, 170x16,
                    189x17, 191x17, 212x18, 213x18, 236x19, 237x19, 261x20, 262x20]
  # Some more runs than that.
  - kind: second-order
    pairs: [13x3, 20x4, 25x5, 36x6, 48x7, 56x8, 72x9, 85x10, 105x11, 125x12, 205x15, 350x20]
  # The sizes of MacCalman, Vieira and Lucas (2017).
  - kind: second-order
    pairs: [15x3, 25x4, 39x5, 70x6, 165x7, 300x8, 370x9, 470x10, 630x11, 775x12]
  - {kind: second-order, n: 17, k: 2..3}
  - {kind: second-order, n: 33, k: 2..6}
  - {kind: second-order, n: 50, k: 2..8}
  - {kind: second-order, n: 65, k: 2..9}
  - {kind: second-order, n: 100, k: 2..11}
  - {kind: second-order, n: 129, k: 2..13}
  - {kind: second-order, n: 200, k: 2..17}
  - {kind: second-order, n: 257, k: 2..19}
  - {kind: second-order, n: 300, k: 18..20}
  - {kind: second-order, n: 500, k: 8..20}

  - {slices: 2, n: [20, 40, 100], k: [2..6, 8, 10]}
  - {slices: 3, n: [30, 60], k: [2..6, 8, 10]}
  - {slices: 4, n: [40, 64, 80], k: [2..6, 8, 10]}
  - {slices: 5, n: [50, 100], k: [2..6, 8, 10]}
  - {slices: 10, n: [100, 200], k: [2..6, 8, 10]}

methods:
  random:
    G: [10, 25, 50, 75, 100, 125, 150, 175, 200]
  florian: {}
  owen: {}
  ye: {}
  cioppa-olh: {}
  sun: {}
  steinberg-lin: {}
  sl: {}
  csl1: {}
  csl2: {}
  qcsl: {}

  # The slow methods run at their papers' sizes.
  cioppa:
    only: {pairs: [17x7, 33x11, 65x16, 129x22, 257x29]}
  vmin:
    only: {pairs: [9x4, 14x12, 16x12, 16x14, 16x15, 17x16, 25x24, 33x11, 33x32, 64x63]}
  maccalman:
    only: {kind: second-order, pairs: [15x3, 25x4, 39x5, 70x6]}

  anneal:
    overrides:
      - {kind: [foldover, orthogonal], effort: 1.5}
      - {kind: balanced, effort: 2}
      - {kind: balanced, n: [2..32, 97..112], effort: 3}
      # Few factors, and many runs, gain the most from a longer search.
      - {kind: balanced, n: 2..130, k: 2..10, effort: 6}
      - {kind: balanced, n: 257..1025, effort: 3}
      # Round numbers of runs and the NPS tools' own, which people ask for most.
      - kind: balanced
        n: [10, 16, 17, 20, 25, 30, 32, 33, 40, 50, 60, 64, 65, 80, 100, 128, 129]
        k: 2..30
        effort: 8
      - {kind: balanced, n: [200, 257], k: 2..30, effort: 5}
      # The sizes of the published designs.
      - kind: [balanced, foldover, orthogonal]
        pairs: [9x4, 16x12, 17x7, 33x11, 65x16, 129x22, 257x29]
        effort: 15
        tries: 2
      - {kind: balanced, pairs: 16x12, effort: 50, tries: 4}
      - {kind: balanced, pairs: 512x100, effort: 15}
      - {kind: second-order, pairs: *fewest, effort: 2}
      - {kind: second-order, pairs: [48x8, 85x11], tries: 3}
      - {kind: sliced, effort: 1.5}
      - {kind: sliced, pairs: 80x8, effort: 10}

gtables:
  replications: 1000
