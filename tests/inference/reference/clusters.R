# Writes clusters.json. From the project's root: Rscript tests/inference/reference/clusters.R
suppressMessages({library(car); library(sandwich); library(lmtest); library(jsonlite)})
invisible(Sys.setlocale("LC_COLLATE", "C"))
read <- function(name) {
  read.csv(sprintf("solutions/datasets/files/%s.csv", name), stringsAsFactors = TRUE)
}
# Firms of 8 to 20 years, so that the clusters differ in size.
panel <- subset(read("grunfeld"), year < 1943 | (value > 100 & (year + nchar(as.character(firm))) %% 7 > 0))
panel$w <- 1 / panel$value
panel$one <- 1

case <- function(by, weights, kind) {
  panel$used <- panel[[weights]]
  cluster <- panel[[by]]
  G <- length(unique(cluster))
  covariance <- function(fit) {
    if (kind == "CR1") return(vcovCL(fit, cluster = cluster, type = "HC1"))
    # clubSandwich leaves out the jackknife's factor.
    (G - 1) / G * as.matrix(clubSandwich::vcovCR(fit, cluster = cluster, type = "CR3"))
  }
  fit <- lm(invest ~ value + capital, panel, weights = used)
  V <- covariance(fit)
  panel$f <- fitted(fit) / 1000
  wider <- lm(invest ~ value + capital + I(f^2) + I(f^3), panel, weights = used)
  tied <- lm(invest ~ I(value + capital), panel, weights = used)
  wald <- function(fit, ...) {
    test <- linearHypothesis(fit, ..., vcov. = covariance(fit), test = "Chisq")
    F <- test$Chisq[2] / test$Df[2]
    c(F, pf(F, test$Df[2], G - 1, lower.tail = FALSE))
  }
  x0 <- c(1, 1000, 300)
  list(by = by, weights = weights, kind = kind, G = G, cov = unname(V),
       pvalue = unname(coeftest(fit, V, df = G - 1)[, 4]),
       limits = unname(coefci(fit, vcov. = V, df = G - 1)),
       overall = wald(fit, c("value", "capital")), equal = wald(fit, "value = capital"),
       reset = wald(wider, cbind(0, 0, 0, diag(2))),
       tied = unname(coefci(tied, vcov. = covariance(tied), df = G - 1)),
       mean = sum(x0 * coef(fit)) + qt(c(0.025, 0.975), G - 1) * sqrt(drop(x0 %*% V %*% x0)))
}
grid <- expand.grid(by = c("firm", "year"), weights = c("one", "w"), kind = c("CR1", "CR3"),
                    stringsAsFactors = FALSE)
within <- lm(invest ~ value + capital + firm, panel)
write_json(list(format_version = 1, rows = as.integer(rownames(panel)) - 1,
                cases = unname(Map(case, grid$by, grid$weights, grid$kind)),
                within = unname(sqrt(diag(vcovCL(within, cluster = ~firm, type = "HC1"))))),
           "tests/inference/reference/clusters.json", digits = NA, auto_unbox = TRUE)
