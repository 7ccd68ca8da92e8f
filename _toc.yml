format: jb-book
root: book/index
parts:
  - caption: Before you begin
    chapters:
      - file: book/getting-started
      - file: book/notation
  - caption: I. The linear model
    numbered: 2
    chapters:
      - file: chapters/01-simple-regression
      - file: chapters/02-multiple-regression
      - file: chapters/03-geometry
  - caption: II. Inference
    numbered: 2
    chapters:
      - file: chapters/04-anova
      - file: chapters/05-intervals
  - caption: III. Checking the model
    numbered: 2
    chapters:
      - file: chapters/06-residual-diagnostics
      - file: chapters/07-influence
      - file: chapters/08-remedies
  - caption: IV. Many predictors
    numbered: 2
    chapters:
      - file: chapters/09-collinearity
      - file: chapters/10-selection
      - file: chapters/11-ridge
      - file: chapters/12-lasso
  - caption: V. Going further
    numbered: 2
    chapters:
      - file: chapters/13-multivariate
      - file: chapters/14-complete-analysis
      - file: chapters/15-computing
  - caption: VI. Curves, causes and large samples
    numbered: 2
    chapters:
      - file: chapters/16-curves
      - file: chapters/17-experiments
      - file: chapters/18-large-samples
  - caption: Reference
    chapters:
      - file: book/appendix
      - file: book/formulas
      - file: book/conventions
      - file: book/rosetta
      - file: book/glossary
      - file: book/data
      - file: book/api
      - file: book/bibliography
      - file: book/sources
      - file: book/instructors
      - file: book/term-index
