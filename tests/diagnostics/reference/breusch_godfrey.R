# Writes breusch_godfrey.json. From the project's root:
# Rscript tests/diagnostics/reference/breusch_godfrey.R
suppressMessages({library(lmtest); library(jsonlite)})
case <- function(data, formula, lags, order_by = NULL) {
  frame <- read.csv(sprintf("solutions/datasets/files/%s.csv", data))
  order <- if (!is.null(order_by)) frame[[order_by]]
  forms <- lapply(c(chi2 = "Chisq", F = "F"), function(type) {
    test <- bgtest(as.formula(formula), lags, order.by = order, type = type, data = frame)
    list(statistic = unname(test$statistic), df = unname(test$parameter), pvalue = unname(test$p.value))
  })
  c(list(data = data, formula = formula, lags = lags, order_by = order_by), forms)
}
write_json(list(format_version = 1, cases = list(
  case("lake_huron", "level ~ year", 1), case("lake_huron", "level ~ year", 4),
  case("icecream", "cons ~ income + price + temp", 2), case("icecream", "cons ~ 0 + temp", 3),
  case("icecream", "cons ~ income + temp", 2, "temp")
)), "tests/diagnostics/reference/breusch_godfrey.json", digits = NA, auto_unbox = TRUE, null = "null")
