# Writes formulas.json. From the root of the project: Rscript tests/design/reference/formulas.R
# The data are those of R's package datasets (GPL), by the authors that its help pages name.
library(splines)
previous <- function(x) c(NA, head(x, -1))

lines <- grep("^#", readLines("tests/design/reference/formulas.txt"), value = TRUE, invert = TRUE)
names <- sub(":.*", "", lines)
texts <- sub(" (=>.*|\\[[a-z ]+\\])$", "", sub("^\\w+: ", "", lines))

# Rows from all over the table, with the first and last far outside the range of these columns.
new_rows <- function(data) {
  new <- data[round(seq(1, nrow(data), length.out = 7)), ]
  for (name in intersect(names(new), c("speed", "wt", "hp", "Petal.Length", "Wind"))) {
    new[[name]][c(1, 7)] <- range(data[[name]]) * c(0.5, 1.3)
  }
  new
}

fit_one <- function(name, text) {
  fit <- lm(as.formula(text), get(name))
  list(
    nobs = nobs(fit), df = fit$df.residual, rss = deviance(fit), coef = I(unname(coef(fit))),
    sums = I(head(anova(fit)[["Sum Sq"]], -1)),
    new = unname(suppressWarnings(predict(fit, new_rows(get(name)))))
  )
}

as_columns <- function(data) lapply(data, function(x) {
  if (is.factor(x)) list(values = x, levels = levels(x), ordered = is.ordered(x)) else x
})
sets <- sapply(unique(names), get, simplify = FALSE)
result <- list(
  data = lapply(sets, as_columns), new = lapply(lapply(sets, new_rows), as_columns),
  fits = setNames(unname(Map(fit_one, names, texts)), lines)
)
jsonlite::write_json(
  result, "tests/design/reference/formulas.json", digits = I(15), auto_unbox = TRUE, na = "null"
)
