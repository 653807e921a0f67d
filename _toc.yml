format: jb-book
root: book/index
parts:
  - caption: Start
    numbered: 1
    chapters:
      - file: book/01-start
  - caption: Foundations
    chapters:
      - file: book/primer-detection
      - file: book/primer-arrays
      - file: book/primer-convexity
  - caption: The model
    numbered: 1
    chapters:
      - file: book/02-link-budget
      - file: book/03-channel
  - caption: Detection
    numbered: 1
    chapters:
      - file: book/04-detection
      - file: book/05-lemma-1
      - file: book/06-lemma-2
      - file: book/07-theorem-1
  - caption: Design
    numbered: 1
    chapters:
      - file: book/08-covert-rate
      - file: book/09-beamforming
      - file: book/10-orientation
      - file: book/11-imperfect-estimation
  - caption: Evidence
    numbered: 1
    chapters:
      - file: book/12-experiments
      - file: book/13-experiments-with-errors
      - file: book/14-what-reproduces
  - caption: Further
    numbered: 1
    chapters:
      - file: book/15-your-own-scenario
      - file: book/16-where-the-model-stops
      - file: book/17-any-test
      - file: book/18-real-sky
      - file: book/19-real-station
  - caption: Reference
    chapters:
      - file: book/studio
      - file: book/teaching
      - file: book/a-notation
      - file: book/b-paper-map
      - file: book/c-api
      - file: book/d-references
