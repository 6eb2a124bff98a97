# What `nolh-build run` and `nolh-build gtables` build. docs/pipeline.md describes this file.

seed: 20261221

grid:
  - pairs: [9x4, 16x12, 16x15, 17x7, 17x16, 25x24, 33x11, 33x32, 64x63, 65x16, 129x22, 257x29]
  - kind: foldover
    pairs: [33x11, 65x16, 129x22, 257x29]

methods:
  random:
    G: [10, 25, 50, 75, 100, 125, 150, 175, 200]
  florian: {}
  owen: {}
  ye: {}
  cioppa-olh: {}
  sun: {}
  steinberg-lin: {}
  cioppa:
    only: {pairs: [17x7, 33x11, 65x16, 129x22]}
  vmin:
    only: {pairs: [9x4, 16x12]}
  anneal:
    effort: 2
    overrides:
      - pairs: [9x4, 16x12, 17x7, 33x11, 65x16, 129x22, 257x29]
        effort: 8
        tries: 2

gtables:
  replications: 1000
