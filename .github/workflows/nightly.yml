name: nightly
on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 140
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          check-latest: true
      - run: go run ./cmd/fehcheck certify --time 2h --seed ${{ github.run_id }} --shard ${{ matrix.shard }}/4
      # A shard that was cut off has left a partial certificate.
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: reports/latest

  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 50
    strategy:
      fail-fast: false
      matrix:
        target: [FuzzEH, FuzzFEH, FuzzPFEH, FuzzBuffered, FuzzTimed, FuzzBatch, FuzzMachine, FuzzInputFile, FuzzCaseFile, FuzzCertificate, FuzzServe, FuzzTrace]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          check-latest: true
          # Its cache holds the fuzz cache too, and would bring back an old one.
          cache: false
      # A cache entry cannot be changed, so each night saves a new one and restores the newest.
      - uses: actions/cache/restore@v4
        with:
          path: ~/.cache/go-build/fuzz
          key: fuzz-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: fuzz-${{ matrix.target }}-
      - shell: bash
        run: |
          mkdir -p reports/latest
          go run ./cmd/fehcheck fuzz --time 30m ${{ matrix.target }} 2>&1 | tee reports/latest/fuzz.txt
      - if: ${{ !cancelled() }}
        run: sed 's/^/    /' reports/latest/fuzz.txt >>"$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v4
        with:
          path: ~/.cache/go-build/fuzz
          key: fuzz-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: fuzz-${{ matrix.target }}
          path: |
            reports/latest
            **/testdata/fuzz

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          check-latest: true
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: reports/latest
      - run: go run ./cmd/fehcheck merge --out reports/latest reports/latest/shard-*/certificate.json
      - if: ${{ !cancelled() }}
        run: cat reports/latest/certificate.md >>"$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: certificate
          path: reports/latest
