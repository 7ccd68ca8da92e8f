# Writes means.json. From the project's root: Rscript tests/inference/reference/means.R
suppressMessages({library(car); library(sandwich); library(emmeans); library(jsonlite)})
read <- function(name) {
  read.csv(sprintf("solutions/datasets/files/%s.csv", name), stringsAsFactors = TRUE, na.strings = "")
}
for (name in c("anorexia", "oats", "genotype", "moore", "mcycle")) assign(name, read(name))
prestige <- na.omit(read("prestige"))
prestige$female <- as.numeric(prestige$women > 50)
gappy <- subset(genotype, !(Litter == "A" & Mother == "B"))
fitted_to <- function(data, formula, weights) {
  frame <- get(data)
  frame$w <- if (is.null(weights)) 1 else frame[[weights]]
  do.call(lm, list(as.formula(formula), frame, weights = frame$w))
}

means <- function(data, formula, factor, weights = NULL, cluster = NULL) {
  fit <- fitted_to(data, formula, weights)
  grid <- if (is.null(cluster)) suppressMessages(emmeans(fit, factor)) else {
    groups <- get(data)[[cluster]]
    emmeans(fit, factor, vcov. = vcovCL(fit, groups, type = "HC1"), df = nlevels(groups) - 1)
  }
  table <- as.data.frame(grid)
  tukey <- summary(pairs(grid, reverse = TRUE), infer = TRUE)
  list(data = data, formula = formula, factor = factor, weights = weights, cluster = cluster,
       levels = table[[1]], means = unname(as.matrix(table[, c(2, 3, 5, 6)])),
       pairs = tukey$contrast, tukey = unname(as.matrix(tukey[, c(2, 3, 5, 6, 8)])))
}
lack <- function(data, formula, saturated, weights = NULL) {
  test <- anova(fitted_to(data, formula, weights), fitted_to(data, saturated, weights))
  list(data = data, formula = formula, weights = weights, df = c(test$Df[2], test$Res.Df[2]),
       sum_sq = c(test$`Sum of Sq`[2], test$RSS[2]), F = test$F[2], pvalue = test$`Pr(>F)`[2])
}
fit <- lm(prestige ~ education + income, prestige)
delta <- function(V) {
  texts <- c("education / income", "exp(education / 10) * sqrt(income)", "-Intercept / education")
  rows <- lapply(texts, function(g) deltaMethod(fit, g, V, parameterNames = c("Intercept", "education", "income")))
  unname(as.matrix(do.call(rbind, rows)[, 1:2]))
}

write_json(list(
  format_version = 1,
  means = list(
    means("anorexia", "Postwt ~ Prewt + Treat", "Treat"),
    means("anorexia", "Postwt ~ Prewt * Treat", "Treat"),
    means("oats", "Y ~ B + V + N", "N"),
    means("oats", "Y ~ V + N", "V", cluster = "B"),
    means("genotype", "Wt ~ Litter * Mother", "Mother"),
    means("genotype", "Wt ~ 0 + Litter + Mother", "Litter"),
    means("moore", "conformity ~ fcategory * partner.status + fscore", "fcategory", "fscore"),
    means("prestige", "prestige ~ log(income) + poly(education, 2) + type + female", "type")
  ),
  gappy = means("gappy", "Wt ~ Litter * Mother", "Mother")$means,
  lack_of_fit = list(
    lack("mcycle", "accel ~ times", "accel ~ factor(times)"),
    lack("mcycle", "accel ~ poly(times, 5)", "accel ~ factor(times)", "times"),
    lack("mcycle", "accel ~ 0 + times", "accel ~ factor(times)"),
    lack("genotype", "Wt ~ Litter + Mother", "Wt ~ Litter * Mother")
  ),
  delta = list(classical = delta(vcov(fit)), HC3 = delta(vcovHC(fit, "HC3")))
), "tests/inference/reference/means.json", digits = NA, auto_unbox = TRUE, null = "null", na = "null")
