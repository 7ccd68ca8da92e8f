"""Wrong answers, model-written from the statements alone."""

ANSWERS = [
    {
        "id": "ch01-fit-line",
        "kind": "numpy",
        "slip": "Divides np.cov (divisor n-1) by np.var with its default divisor n.",
        "code": """\
def ch01_fit_line(x, y):
    x, y = np.array(x), np.array(y)
    slope = np.cov(x, y)[0, 1] / np.var(x)
    intercept = y.mean() - slope * x.mean()
    return intercept, slope
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "statistics",
        "slip": "Uses the correlation times sd(x)/sd(y), with the ratio upside down.",
        "code": """\
def ch01_fit_line(x, y):
    x, y = np.array(x), np.array(y)
    slope = np.corrcoef(x, y)[0, 1] * x.std() / y.std()
    intercept = y.mean() - slope * x.mean()
    return intercept, slope
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "numpy",
        "slip": "Unpacks np.polyfit as intercept then slope, though it gives the slope first.",
        "code": """\
def ch01_fit_line(x, y):
    x, y = np.array(x), np.array(y)
    intercept, slope = np.polyfit(x, y, 1)
    return intercept, slope
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "statistics",
        "slip": "Divides s by sqrt(n), as for the standard error of a mean.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    m, c = np.polyfit(x, y, 1)
    sse = 0
    for xi, yi in zip(x, y):
        sse += (yi - c - m * xi) ** 2
    s = np.sqrt(sse / (n - 2))
    return s / np.sqrt(n)
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "numpy",
        "slip": "Overwrites the sum in the loop, so only the last squared residual counts.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    m, c = np.polyfit(x, y, 1)
    sse = 0
    for xi, yi in zip(x, y):
        sse = (yi - c - m * xi) ** 2
    s = np.sqrt(sse / (n - 2))
    return s / np.sqrt(np.sum((x - np.mean(x)) ** 2))
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "two",
        "slip": "Divides RSS by n-1 and does not centre x in Sxx.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    m, c = np.polyfit(x, y, 1)
    sse = 0
    for xi, yi in zip(x, y):
        sse += (yi - c - m * xi) ** 2
    s = np.sqrt(sse / (n - 1))
    return s / np.sqrt(np.sum(x ** 2))
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "reading",
        "slip": "Gives the interval for the mean prestige, not for a further occupation.",
        "code": """\
from scipy import stats

jobs = exercise_data("ch01-one-occupation")
x, y = jobs["education"], jobs["prestige"]
n = len(jobs)
fit = stats.linregress(x, y)
s = np.sqrt(((y - fit.intercept - fit.slope * x) ** 2).sum() / (n - 2))
sxx = ((x - x.mean()) ** 2).sum()
tcrit = stats.t.ppf(0.975, n - 2)
ch01_one_occupation = tcrit * s * np.sqrt(1 / n + (14 - x.mean()) ** 2 / sxx)
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "numpy",
        "slip": "Takes linregress's stderr, the slope's standard error, for s.",
        "code": """\
from scipy import stats

jobs = exercise_data("ch01-one-occupation")
x, y = jobs["education"], jobs["prestige"]
n = len(jobs)
fit = stats.linregress(x, y)
s = fit.stderr
sxx = ((x - x.mean()) ** 2).sum()
tcrit = stats.t.ppf(0.975, n - 2)
ch01_one_occupation = tcrit * s * np.sqrt(1 + 1 / n + (14 - x.mean()) ** 2 / sxx)
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "numpy",
        "slip": "Passes the response first to linregress, so regresses crsp on ge.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
res = stats.linregress(days["ge"], days.crsp)
ch01_market_slope = (res.slope - 1) / res.stderr
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "statistics",
        "slip": "Subtracts 1 from the usual t statistic instead of from the slope.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
res = stats.linregress(days.crsp, days["ge"])
ch01_market_slope = res.slope / res.stderr - 1
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "statistics",
        "slip": "Divides the standard error by sqrt(n) once more.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
res = stats.linregress(days.crsp, days["ge"])
ch01_market_slope = (res.slope - 1) / (res.stderr / np.sqrt(len(days)))
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "numpy",
        "slip": "Appends the ones as the last column, so the intercept comes last.",
        "code": """\
def ch02_coefficients(predictors, y):
    ones = np.ones(len(y))
    design = np.column_stack([predictors, ones])
    beta = np.linalg.inv(design.T @ design) @ design.T @ y
    return beta
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "numpy",
        "slip": "Inverts X'X element by element with ** -1.",
        "code": """\
def ch02_coefficients(predictors, y):
    ones = np.ones(len(y))
    design = np.column_stack([ones, predictors])
    beta = (design.T @ design) ** -1 @ design.T @ y
    return beta
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "statistics",
        "slip": "Fits a separate simple regression for each slope.",
        "code": """\
def ch02_coefficients(predictors, y):
    slopes = [np.polyfit(col, y, 1)[0] for col in predictors.T]
    beta = np.r_[y.mean() - predictors.mean(axis=0) @ slopes, slopes]
    return beta
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "statistics",
        "slip": "Centres the predictors and never converts the intercept back.",
        "code": """\
def ch02_coefficients(predictors, y):
    ones = np.ones(len(y))
    design = np.column_stack([ones, predictors - predictors.mean(axis=0)])
    beta = np.linalg.inv(design.T @ design) @ design.T @ y
    return beta
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "statistics",
        "slip": "Counts the intercept twice, dividing by n-p-1.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    C = np.linalg.inv(X.T @ X)
    resid = y - X @ C @ X.T @ y
    sigma2 = resid @ resid / (n - p - 1)
    return np.sqrt(sigma2 * np.diag(C))
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "statistics",
        "slip": (
            "Takes reciprocals of the diagonal of X'X instead of the diagonal of its inverse."
        ),
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    C = np.linalg.inv(X.T @ X)
    resid = y - X @ C @ X.T @ y
    sigma2 = resid @ resid / (n - p)
    return np.sqrt(sigma2 / np.diag(X.T @ X))
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "numpy",
        "slip": "Uses np.var with ddof=1 for the residual variance.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    C = np.linalg.inv(X.T @ X)
    resid = y - X @ C @ X.T @ y
    sigma2 = np.var(resid, ddof=1)
    return np.sqrt(sigma2 * np.diag(C))
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "numpy",
        "slip": "Returns the square root of the whole covariance matrix, not its diagonal.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    C = np.linalg.inv(X.T @ X)
    resid = y - X @ C @ X.T @ y
    sigma2 = resid @ resid / (n - p)
    return np.sqrt(sigma2 * C)
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "numpy",
        "slip": "Mixes np.std (divisor n) with the pandas std (divisor n-1).",
        "code": """\
patients = exercise_data("ch02-standardised")
X = np.column_stack([np.ones(80), patients[["bmi", "bp", "age"]]])
b = np.linalg.lstsq(X, patients["target"], rcond=None)[0]
ch02_standardised = b[1] * np.std(X[:, 1]) / patients["target"].std()
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "statistics",
        "slip": "Standardises the predictor but not the response.",
        "code": """\
patients = exercise_data("ch02-standardised")
X = np.column_stack([np.ones(80), patients[["bmi", "bp", "age"]]])
b = np.linalg.lstsq(X, patients["target"], rcond=None)[0]
ch02_standardised = b[1] * patients["bmi"].std()
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "numpy",
        "slip": "Takes b[0], the intercept, as the coefficient of bmi.",
        "code": """\
patients = exercise_data("ch02-standardised")
X = np.column_stack([np.ones(80), patients[["bmi", "bp", "age"]]])
b = np.linalg.lstsq(X, patients["target"], rcond=None)[0]
ch02_standardised = b[0] * patients["bmi"].std() / patients["target"].std()
""",
    },
    {
        "id": "ch02-gap",
        "kind": "statistics",
        "slip": "Reports the dummy's coefficient, which is the gap at zero education.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
fit = smf.ols("prestige ~ education * type", jobs).fit()
b = fit.params
ch02_gap = b["type[T.wc]"]
""",
    },
    {
        "id": "ch02-gap",
        "kind": "statistics",
        "slip": "Adds the common education slope into the gap.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
fit = smf.ols("prestige ~ education * type", jobs).fit()
b = fit.params
ch02_gap = b["type[T.wc]"] + 10 * (b["education"] + b["education:type[T.wc]"])
""",
    },
    {
        "id": "ch02-gap",
        "kind": "numpy",
        "slip": "Picks coefficients by position and gets those of prof instead of wc.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
fit = smf.ols("prestige ~ education * type", jobs).fit()
b = fit.params
ch02_gap = b.iloc[1] + 10 * b.iloc[4]
""",
    },
    {
        "id": "ch03-project",
        "kind": "statistics",
        "slip": "Uses all columns of Q from QR, which span too much when a column is repeated.",
        "code": """\
def ch03_project(X, y):
    Q, R = np.linalg.qr(X)
    P = Q @ Q.T
    return P @ y
""",
    },
    {
        "id": "ch03-project",
        "kind": "statistics",
        "slip": "Adds the projections on each column as though the columns were orthogonal.",
        "code": """\
def ch03_project(X, y):
    P = np.zeros((len(y), len(y)))
    for v in X.T:
        P += np.outer(v, v) / (v @ v)
    return P @ y
""",
    },
    {
        "id": "ch03-project",
        "kind": "numpy",
        "slip": "Uses the full square U from svd's default, so the projection is y itself.",
        "code": """\
def ch03_project(X, y):
    U, d, Vt = np.linalg.svd(X)
    P = U @ U.T
    return P @ y
""",
    },
    {
        "id": "ch03-project",
        "kind": "reading",
        "slip": "Inverts X'X, ignoring the requirement about repeated columns.",
        "code": """\
def ch03_project(X, y):
    P = X @ np.linalg.inv(X.T @ X) @ X.T
    return P @ y
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "reading",
        "slip": "Treats the last variable as the response.",
        "code": """\
def ch03_from_moments(mean, covariance):
    Sxx = covariance[:-1, :-1]
    sxy = covariance[:-1, -1]
    slopes = np.linalg.solve(Sxx, sxy)
    a = mean[-1] - slopes @ mean[:-1]
    r2 = slopes @ sxy / covariance[-1, -1]
    return a, slopes, r2
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "statistics",
        "slip": "Computes R squared as the sum of the squared simple correlations.",
        "code": """\
def ch03_from_moments(mean, covariance):
    Sxx = covariance[1:, 1:]
    sxy = covariance[1:, 0]
    slopes = np.linalg.solve(Sxx, sxy)
    a = mean[0] - slopes @ mean[1:]
    r2 = np.sum(sxy**2 / np.diag(Sxx)) / covariance[0, 0]
    return a, slopes, r2
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "numpy",
        "slip": "Uses * for the dot product, so the intercept is an array.",
        "code": """\
def ch03_from_moments(mean, covariance):
    Sxx = covariance[1:, 1:]
    sxy = covariance[1:, 0]
    slopes = np.linalg.solve(Sxx, sxy)
    a = mean[0] - slopes * mean[1:]
    r2 = slopes @ sxy / covariance[0, 0]
    return a, slopes, r2
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "numpy",
        "slip": "Converts with np.radians instead of np.degrees.",
        "code": """\
jobs = exercise_data("ch03-adjusted-angle")
def leftover(col):
    line = np.polyfit(jobs.education, jobs[col], 1)
    return jobs[col] - np.polyval(line, jobs.education)
u = leftover("prestige")
v = leftover("income")
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.radians(np.arccos(cosine))
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "statistics",
        "slip": "Removes education from income only and just centres prestige.",
        "code": """\
jobs = exercise_data("ch03-adjusted-angle")
def leftover(col):
    line = np.polyfit(jobs.education, jobs[col], 1)
    return jobs[col] - np.polyval(line, jobs.education)
u = jobs.prestige - jobs.prestige.mean()
v = leftover("income")
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.degrees(np.arccos(cosine))
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "two",
        "slip": "Leaves the intercept in the residuals and gives the angle in radians.",
        "code": """\
jobs = exercise_data("ch03-adjusted-angle")
def leftover(col):
    line = np.polyfit(jobs.education, jobs[col], 1)
    return jobs[col] - line[0] * jobs.education
u = leftover("prestige")
v = leftover("income")
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.arccos(cosine)
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "statistics",
        "slip": "Takes the grand mean as the unweighted mean of the group means.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = np.mean([np.mean(g) for g in groups])
    between, within = 0, 0
    for g in groups:
        between += len(g) * (np.mean(g) - grand) ** 2
        within += np.sum((g - np.mean(g)) ** 2)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "statistics",
        "slip": "Leaves the group sizes out of the between sum of squares.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between, within = 0, 0
    for g in groups:
        between += (np.mean(g) - grand) ** 2
        within += np.sum((g - np.mean(g)) ** 2)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "numpy",
        "slip": "Multiplies np.var (divisor n) by n-1 for each group's sum of squares.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between, within = 0, 0
    for g in groups:
        between += len(g) * (np.mean(g) - grand) ** 2
        within += (len(g) - 1) * np.var(g)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "numpy",
        "slip": "Omits brackets, so divides by n-k instead of multiplying by it.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between, within = 0, 0
    for g in groups:
        between += len(g) * (np.mean(g) - grand) ** 2
        within += np.sum((g - np.mean(g)) ** 2)
    return between / (k - 1) / within / (n - k)
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "numpy",
        "slip": "Uses 1 - cdf, which rounds a tiny p-value to zero.",
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        return np.sum((y - M @ np.linalg.lstsq(M, y, rcond=None)[0]) ** 2)
    df1 = X.shape[1] - X0.shape[1]
    df2 = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / df1) / (rss(X) / df2)
    return F, 1 - stats.f.cdf(F, df1, df2)
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "statistics",
        "slip": "Puts the smaller model's RSS in the denominator.",
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        return np.sum((y - M @ np.linalg.lstsq(M, y, rcond=None)[0]) ** 2)
    df1 = X.shape[1] - X0.shape[1]
    df2 = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / df1) / (rss(X0) / df2)
    return F, stats.f.sf(F, df1, df2)
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "statistics",
        "slip": "Doubles the p-value to make it two-sided.",
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        return np.sum((y - M @ np.linalg.lstsq(M, y, rcond=None)[0]) ** 2)
    df1 = X.shape[1] - X0.shape[1]
    df2 = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / df1) / (rss(X) / df2)
    return F, 2 * stats.f.sf(F, df1, df2)
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "two",
        "slip": (
            "Does not divide by the number of restrictions and swaps the two degrees of freedom."
        ),
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        return np.sum((y - M @ np.linalg.lstsq(M, y, rcond=None)[0]) ** 2)
    df1 = X.shape[1] - X0.shape[1]
    df2 = len(y) - X.shape[1]
    F = (rss(X0) - rss(X)) / (rss(X) / df2)
    return F, stats.f.sf(F, df2, df1)
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Projects the estimate on the constraint in the Euclidean metric, ignoring X'X.",
        "code": """\
def ch04_restricted(X, y, L, c):
    G = np.linalg.inv(X.T @ X)
    bhat = G @ X.T @ y
    miss = L @ bhat - c
    return bhat - L.T @ np.linalg.inv(L @ L.T) @ miss
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Appends the constraints as extra data rows, so they hold only roughly.",
        "code": """\
def ch04_restricted(X, y, L, c):
    A = np.vstack([X, L])
    rhs = np.concatenate([y, c])
    return np.linalg.lstsq(A, rhs, rcond=None)[0]
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Writes the discrepancy as c - Lb but still subtracts the correction.",
        "code": """\
def ch04_restricted(X, y, L, c):
    G = np.linalg.inv(X.T @ X)
    bhat = G @ X.T @ y
    miss = c - L @ bhat
    return bhat - G @ L.T @ np.linalg.inv(L @ G @ L.T) @ miss
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "statistics",
        "slip": "Asks for Type III sums of squares with treatment coding.",
        "code": """\
import statsmodels.formula.api as smf
import statsmodels.api as sm

rats = exercise_data("ch04-foster-mothers")
model = smf.ols("Wt ~ C(Litter) * C(Mother)", rats).fit()
table = sm.stats.anova_lm(model, typ=3)
ch04_foster_mothers = table.loc["C(Mother)", "F"]
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "numpy",
        "slip": "Writes type=3 for typ=3, which is ignored and gives the sequential table.",
        "code": """\
import statsmodels.formula.api as smf
import statsmodels.api as sm

rats = exercise_data("ch04-foster-mothers")
model = smf.ols("Wt ~ C(Litter, Sum) * C(Mother, Sum)", rats).fit()
table = sm.stats.anova_lm(model, type=3)
ch04_foster_mothers = table.loc["C(Mother, Sum)", "F"]
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "reading",
        "slip": "Tests the litter's genotype instead of the mother's.",
        "code": """\
import statsmodels.formula.api as smf
import statsmodels.api as sm

rats = exercise_data("ch04-foster-mothers")
model = smf.ols("Wt ~ C(Litter, Sum) * C(Mother, Sum)", rats).fit()
table = sm.stats.anova_lm(model, typ=3)
ch04_foster_mothers = table.loc["C(Litter, Sum)", "F"]
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "statistics",
        "slip": "Drops the intercept from the restricted model.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
full = smf.ols("prestige ~ income + education", jobs).fit()
rest = jobs.prestige - 0.5 * (jobs.income + jobs.education)
rss0 = (rest ** 2).sum()
ch04_two_restrictions = (rss0 - full.ssr) / 2 / (full.ssr / 32)
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "statistics",
        "slip": "Counts the joint hypothesis as one restriction.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
full = smf.ols("prestige ~ income + education", jobs).fit()
rest = jobs.prestige - 0.5 * (jobs.income + jobs.education)
rss0 = ((rest - rest.mean()) ** 2).sum()
ch04_two_restrictions = (rss0 - full.ssr) / (full.ssr / 32)
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "numpy",
        "slip": "Omits brackets, so only income is halved.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
full = smf.ols("prestige ~ income + education", jobs).fit()
rest = jobs.prestige - 0.5 * jobs.income + jobs.education
rss0 = ((rest - rest.mean()) ** 2).sum()
ch04_two_restrictions = (rss0 - full.ssr) / 2 / (full.ssr / 32)
""",
    },
    {
        "id": "ch05-combination",
        "kind": "statistics",
        "slip": "Ignores the covariances between coefficients.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    dof = X.shape[0] - X.shape[1]
    b, ssr = np.linalg.lstsq(X, y, rcond=None)[:2]
    V = ssr[0] / dof * np.linalg.inv(X.T @ X)
    se = np.sqrt(np.sum(a**2 * np.diag(V)))
    t = stats.t.ppf(1 - alpha / 2, dof)
    return a @ b - t * se, a @ b + t * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "numpy",
        "slip": "Uses the lower quantile, which is negative, so the limits are swapped.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    dof = X.shape[0] - X.shape[1]
    b, ssr = np.linalg.lstsq(X, y, rcond=None)[:2]
    V = ssr[0] / dof * np.linalg.inv(X.T @ X)
    se = np.sqrt(a @ V @ a)
    t = stats.t.ppf(alpha / 2, dof)
    return a @ b - t * se, a @ b + t * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "numpy",
        "slip": "Hard-codes 0.975 and ignores the argument alpha.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    dof = X.shape[0] - X.shape[1]
    b, ssr = np.linalg.lstsq(X, y, rcond=None)[:2]
    V = ssr[0] / dof * np.linalg.inv(X.T @ X)
    se = np.sqrt(a @ V @ a)
    t = stats.t.ppf(0.975, dof)
    return a @ b - t * se, a @ b + t * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "two",
        "slip": "Uses a one-sided quantile and forgets the square root of the variance.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    dof = X.shape[0] - X.shape[1]
    b, ssr = np.linalg.lstsq(X, y, rcond=None)[:2]
    V = ssr[0] / dof * np.linalg.inv(X.T @ X)
    se = a @ V @ a
    t = stats.t.ppf(1 - alpha, dof)
    return a @ b - t * se, a @ b + t * se
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "reading",
        "slip": "Uses the number of columns of A instead of the dimension its rows span.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = len(A)
    d = A.shape[1]
    bonf = stats.t.ppf(1 - alpha / (2 * m), df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "numpy",
        "slip": "Writes alpha / 2 * m, multiplying by m.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = len(A)
    d = np.linalg.matrix_rank(A)
    bonf = stats.t.ppf(1 - alpha / 2 * m, df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "statistics",
        "slip": "Halves alpha in Scheffe's F quantile.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = len(A)
    d = np.linalg.matrix_rank(A)
    bonf = stats.t.ppf(1 - alpha / (2 * m), df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha / 2, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-reach",
        "kind": "statistics",
        "slip": "Centres the predictors but leaves out the 1/n in both leverages.",
        "code": """\
def ch05_reach(Z, z):
    D = Z - Z.mean(axis=0)
    new = z - Z.mean(axis=0)
    inv = np.linalg.inv(D.T @ D)
    H = D @ inv @ D.T
    return new @ inv @ new / np.diag(H).max()
""",
    },
    {
        "id": "ch05-reach",
        "kind": "numpy",
        "slip": "Puts the 1 at the end of the new point but first in the design.",
        "code": """\
def ch05_reach(Z, z):
    D = np.c_[np.ones(len(Z)), Z]
    new = np.append(z, 1)
    inv = np.linalg.inv(D.T @ D)
    H = D @ inv @ D.T
    return new @ inv @ new / np.diag(H).max()
""",
    },
    {
        "id": "ch05-reach",
        "kind": "numpy",
        "slip": "Divides by argmax, the position of the largest leverage.",
        "code": """\
def ch05_reach(Z, z):
    D = np.c_[np.ones(len(Z)), Z]
    new = np.r_[1, z]
    inv = np.linalg.inv(D.T @ D)
    H = D @ inv @ D.T
    return new @ inv @ new / np.diag(H).argmax()
""",
    },
    {
        "id": "ch05-band",
        "kind": "statistics",
        "slip": (
            "Uses the Working-Hotelling multiplier for a line, with 2 dimensions instead of 3."
        ),
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

jobs = exercise_data("ch05-band")
fit = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ fit.cov_params().values @ x0)
ch05_band = np.sqrt(2 * stats.f.ppf(0.95, 2, 27)) * se
""",
    },
    {
        "id": "ch05-band",
        "kind": "reading",
        "slip": "Gives the upper limit itself rather than its distance from the fit.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

jobs = exercise_data("ch05-band")
fit = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ fit.cov_params().values @ x0)
ch05_band = x0 @ fit.params + np.sqrt(3 * stats.f.ppf(0.95, 3, 27)) * se
""",
    },
    {
        "id": "ch05-band",
        "kind": "two",
        "slip": "Uses the pointwise t multiplier and the standard error of a new observation.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

jobs = exercise_data("ch05-band")
fit = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ fit.cov_params().values @ x0 + fit.scale)
ch05_band = stats.t.ppf(0.975, 27) * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Uses Scheffe's multiplier for all 4 dimensions, not the 3 of the contrasts.",
        "code": """\
from scipy import stats

rats = exercise_data("ch05-after-looking")
by = rats.groupby("Mother")["Wt"]
n = by.count()
s2 = ((n - 1) * by.var()).sum() / 46
se = np.sqrt(s2 * (1 / n["B"] + 0.25 / n["I"] + 0.25 / n["J"]))
ch05_after_looking = np.sqrt(4 * stats.f.ppf(0.95, 4, 46)) * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Does not square the contrast weights of one half.",
        "code": """\
from scipy import stats

rats = exercise_data("ch05-after-looking")
by = rats.groupby("Mother")["Wt"]
n = by.count()
s2 = ((n - 1) * by.var()).sum() / 46
se = np.sqrt(s2 * (1 / n["B"] + 0.5 / n["I"] + 0.5 / n["J"]))
ch05_after_looking = np.sqrt(3 * stats.f.ppf(0.95, 3, 46)) * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Uses Bonferroni for the six pairs, which does not cover all contrasts.",
        "code": """\
from scipy import stats

rats = exercise_data("ch05-after-looking")
by = rats.groupby("Mother")["Wt"]
n = by.count()
s2 = ((n - 1) * by.var()).sum() / 46
se = np.sqrt(s2 * (1 / n["B"] + 0.25 / n["I"] + 0.25 / n["J"]))
ch05_after_looking = stats.t.ppf(1 - 0.05 / 12, 46) * se
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": "Starts the loop at 0, so e[-1] wraps round to the last residual.",
        "code": """\
def ch06_durbin_watson(e):
    top = 0
    for t in range(len(e)):
        top += (e[t] - e[t - 1]) ** 2
    return top / np.sum(e**2)
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": "Slices pandas Series, which align on the index, so every difference is zero.",
        "code": """\
def ch06_durbin_watson(e):
    e = pd.Series(e)
    top = ((e[1:] - e[:-1]) ** 2).sum()
    return top / np.sum(e**2)
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "statistics",
        "slip": "Leaves the first residual out of the denominator.",
        "code": """\
def ch06_durbin_watson(e):
    top = 0
    for t in range(1, len(e)):
        top += (e[t] - e[t - 1]) ** 2
    return top / np.sum(e[1:] ** 2)
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": "Uses ^ for the power.",
        "code": """\
def ch06_durbin_watson(e):
    top = 0
    for t in range(1, len(e)):
        top += (e[t] - e[t - 1]) ^ 2
    return top / np.sum(e ^ 2)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "statistics",
        "slip": "Counts the intercept in the degrees of freedom.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    u = (y - H @ y) ** 2
    r2 = 1 - np.sum((u - H @ u) ** 2) / np.sum((u - u.mean()) ** 2)
    lm = n * r2
    return lm, stats.chi2.sf(lm, p)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "statistics",
        "slip": "Regresses the absolute residuals instead of their squares.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    u = np.abs(y - H @ y)
    r2 = 1 - np.sum((u - H @ u) ** 2) / np.sum((u - u.mean()) ** 2)
    lm = n * r2
    return lm, stats.chi2.sf(lm, p - 1)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "numpy",
        "slip": "Reuses y in the total sum of squares of the auxiliary regression.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    u = (y - H @ y) ** 2
    r2 = 1 - np.sum((u - H @ u) ** 2) / np.sum((y - y.mean()) ** 2)
    lm = n * r2
    return lm, stats.chi2.sf(lm, p - 1)
""",
    },
    {
        "id": "ch06-reset",
        "kind": "statistics",
        "slip": "Uses powers of the observed response instead of the fitted values.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
small = smf.ols("foodexp ~ income", homes).fit()
homes = homes.assign(f=homes.foodexp / 1000)
big = smf.ols("foodexp ~ income + I(f**2) + I(f**3)", homes).fit()
ch06_reset = ((small.ssr - big.ssr) / 2) / (big.ssr / big.df_resid)
""",
    },
    {
        "id": "ch06-reset",
        "kind": "statistics",
        "slip": "Divides by the smaller model's residual degrees of freedom.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
small = smf.ols("foodexp ~ income", homes).fit()
homes = homes.assign(f=small.fittedvalues / 1000)
big = smf.ols("foodexp ~ income + I(f**2) + I(f**3)", homes).fit()
ch06_reset = ((small.ssr - big.ssr) / 2) / (big.ssr / small.df_resid)
""",
    },
    {
        "id": "ch06-reset",
        "kind": "reading",
        "slip": "Reports the overall F of the augmented model.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
small = smf.ols("foodexp ~ income", homes).fit()
homes = homes.assign(f=small.fittedvalues / 1000)
big = smf.ols("foodexp ~ income + I(f**2) + I(f**3)", homes).fit()
ch06_reset = big.fvalue
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "numpy",
        "slip": "Subtracts 3 from scipy's kurtosis, which is already the excess.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

days = exercise_data("ch06-jarque-bera")
e = smf.ols("crsp ~ ge + ibm + mobil", days).fit().resid
S = stats.skew(e)
K = stats.kurtosis(e)
ch06_jarque_bera = len(e) / 6 * (S**2 + (K - 3) ** 2 / 4)
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "numpy",
        "slip": "Uses the bias-corrected skew and kurt of pandas.",
        "code": """\
import statsmodels.formula.api as smf

days = exercise_data("ch06-jarque-bera")
e = smf.ols("crsp ~ ge + ibm + mobil", days).fit().resid
S = e.skew()
K = e.kurt() + 3
ch06_jarque_bera = len(e) / 6 * (S**2 + (K - 3) ** 2 / 4)
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "statistics",
        "slip": "Tests the response instead of the residuals.",
        "code": """\
from scipy import stats

days = exercise_data("ch06-jarque-bera")
e = days["crsp"]
S = stats.skew(e)
K = stats.kurtosis(e, fisher=False)
ch06_jarque_bera = len(e) / 6 * (S**2 + (K - 3) ** 2 / 4)
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "reading",
        "slip": "Uses the s of all rows, giving internally standardised residuals.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    hat = X @ np.linalg.solve(X.T @ X, X.T)
    h = np.diag(hat)
    e = y - hat @ y
    s2 = e @ e / (n - p)
    return e / np.sqrt(s2 * (1 - h))
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "statistics",
        "slip": "Removes only e_i squared from the RSS, without the leverage factor.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    hat = X @ np.linalg.solve(X.T @ X, X.T)
    h = np.diag(hat)
    e = y - hat @ y
    s2 = (e @ e - e**2) / (n - p - 1)
    return e / np.sqrt(s2 * (1 - h))
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "numpy",
        "slip": "Closes the square root too early, so multiplies by 1-h.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    hat = X @ np.linalg.solve(X.T @ X, X.T)
    h = np.diag(hat)
    e = y - hat @ y
    s2 = (e @ e - e**2 / (1 - h)) / (n - p - 1)
    return e / np.sqrt(s2) * (1 - h)
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "two",
        "slip": "Keeps n-p degrees of freedom after deletion and omits 1-h in the denominator.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    hat = X @ np.linalg.solve(X.T @ X, X.T)
    h = np.diag(hat)
    e = y - hat @ y
    s2 = (e @ e - e**2 / (1 - h)) / (n - p)
    return e / np.sqrt(s2)
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "statistics",
        "slip": "Sums the changes in fit over the remaining rows only.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    b = np.linalg.lstsq(X, y, rcond=None)[0]
    mse = np.sum((y - X @ b) ** 2) / (n - p)
    out = []
    for i in range(n):
        Xi, yi = np.delete(X, i, axis=0), np.delete(y, i)
        bi = np.linalg.lstsq(Xi, yi, rcond=None)[0]
        out.append(np.sum((Xi @ b - Xi @ bi) ** 2) / (p * mse))
    return np.array(out)
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "numpy",
        "slip": "Squares the sum of the changes instead of summing their squares.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    b = np.linalg.lstsq(X, y, rcond=None)[0]
    mse = np.sum((y - X @ b) ** 2) / (n - p)
    out = []
    for i in range(n):
        Xi, yi = np.delete(X, i, axis=0), np.delete(y, i)
        bi = np.linalg.lstsq(Xi, yi, rcond=None)[0]
        out.append(np.sum(X @ b - X @ bi) ** 2 / (p * mse))
    return np.array(out)
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "numpy",
        "slip": "Calls np.delete without axis, which flattens X.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    b = np.linalg.lstsq(X, y, rcond=None)[0]
    mse = np.sum((y - X @ b) ** 2) / (n - p)
    out = []
    for i in range(n):
        Xi, yi = np.delete(X, i), np.delete(y, i)
        bi = np.linalg.lstsq(Xi, yi, rcond=None)[0]
        out.append(np.sum((X @ b - X @ bi) ** 2) / (p * mse))
    return np.array(out)
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "statistics",
        "slip": "Divides by the number of predictors, not of coefficients.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    b = np.linalg.lstsq(X, y, rcond=None)[0]
    mse = np.sum((y - X @ b) ** 2) / (n - p)
    out = []
    for i in range(n):
        Xi, yi = np.delete(X, i, axis=0), np.delete(y, i)
        bi = np.linalg.lstsq(Xi, yi, rcond=None)[0]
        out.append(np.sum((X @ b - X @ bi) ** 2) / ((p - 1) * mse))
    return np.array(out)
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "numpy",
        "slip": "Uses resid_studentized, which is the internal version.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

homes = exercise_data("ch07-outlier-test")
fit = smf.ols("np.log(foodexp) ~ np.log(income)", homes).fit()
t = fit.get_influence().resid_studentized
ch07_outlier_test = (np.abs(t).max(), stats.t.ppf(1 - 0.05 / 40, 17))
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "statistics",
        "slip": "Uses n-p degrees of freedom for the critical value.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

homes = exercise_data("ch07-outlier-test")
fit = smf.ols("np.log(foodexp) ~ np.log(income)", homes).fit()
t = fit.get_influence().resid_studentized_external
ch07_outlier_test = (np.abs(t).max(), stats.t.ppf(1 - 0.05 / 40, 18))
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "two",
        "slip": "Takes abs after max and forgets the Bonferroni correction.",
        "code": """\
from scipy import stats
import statsmodels.formula.api as smf

homes = exercise_data("ch07-outlier-test")
fit = smf.ols("np.log(foodexp) ~ np.log(income)", homes).fit()
t = fit.get_influence().resid_studentized_external
ch07_outlier_test = (abs(t.max()), stats.t.ppf(1 - 0.05 / 2, 17))
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "numpy",
        "slip": "Compares index labels with a position, so the wrong row or none is dropped.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
formula = "prestige ~ education + income"
dfb = smf.ols(formula, jobs).fit().get_influence().dfbetas[:, 2]
worst = np.argmax(np.abs(dfb))
refit = smf.ols(formula, jobs[jobs.index != worst]).fit()
ch07_one_coefficient = refit.params["income"] * 1000
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "numpy",
        "slip": "Takes the largest signed DFBETAS.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
formula = "prestige ~ education + income"
dfb = smf.ols(formula, jobs).fit().get_influence().dfbetas[:, 2]
worst = np.argmax(dfb)
refit = smf.ols(formula, jobs.drop(jobs.index[worst])).fit()
ch07_one_coefficient = refit.params["income"] * 1000
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "reading",
        "slip": "Leaves the coefficient in points per dollar.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
formula = "prestige ~ education + income"
dfb = smf.ols(formula, jobs).fit().get_influence().dfbetas[:, 2]
worst = np.argmax(np.abs(dfb))
refit = smf.ols(formula, jobs.drop(jobs.index[worst])).fit()
ch07_one_coefficient = refit.params["income"]
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "statistics",
        "slip": "Divides by 1-h only once, which is HC2.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    lev = np.diag(X @ bread @ X.T)
    res = y - X @ bread @ X.T @ y
    meat = X.T @ np.diag(res**2 / (1 - lev)) @ X
    return np.sqrt(np.diag(bread @ meat @ bread))
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "numpy",
        "slip": "Multiplies the sandwich element by element.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    lev = np.diag(X @ bread @ X.T)
    res = y - X @ bread @ X.T @ y
    meat = X.T @ np.diag(res**2 / (1 - lev) ** 2) @ X
    return np.sqrt(np.diag(bread * meat * bread))
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "statistics",
        "slip": "Squares the leverage instead of 1-h.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    lev = np.diag(X @ bread @ X.T)
    res = y - X @ bread @ X.T @ y
    meat = X.T @ np.diag(res**2 / (1 - lev**2)) @ X
    return np.sqrt(np.diag(bread @ meat @ bread))
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "numpy",
        "slip": "Gives polyfit weights 1/variance, although it squares them.",
        "code": """\
homes = exercise_data("ch08-feasible-weights")
x, y = homes.income.values, homes.foodexp.values
e = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(np.log(x), np.log(e**2), 1)
var = np.exp(np.polyval(g, np.log(x)))
ch08_feasible_weights = np.polyfit(x, y, 1, w=1 / var)[0]
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "statistics",
        "slip": "Uses the fitted log variance as the variance.",
        "code": """\
homes = exercise_data("ch08-feasible-weights")
x, y = homes.income.values, homes.foodexp.values
e = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(np.log(x), np.log(e**2), 1)
var = np.polyval(g, np.log(x))
ch08_feasible_weights = np.polyfit(x, y, 1, w=1 / np.sqrt(var))[0]
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "two",
        "slip": (
            "Models the variance on raw income and weights by the variance, not its reciprocal."
        ),
        "code": """\
homes = exercise_data("ch08-feasible-weights")
x, y = homes.income.values, homes.foodexp.values
e = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(x, np.log(e**2), 1)
var = np.exp(np.polyval(g, x))
ch08_feasible_weights = np.polyfit(x, y, 1, w=np.sqrt(var))[0]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "numpy",
        "slip": "Differences in place, subtracting rows that are already transformed.",
        "code": """\
def ch08_whiten(X, y, rho):
    Xs, ys = X.astype(float), y.astype(float)
    for t in range(1, len(y)):
        Xs[t] = X[t] - rho * Xs[t - 1]
        ys[t] = y[t] - rho * ys[t - 1]
    Xs[0] *= np.sqrt(1 - rho**2)
    ys[0] *= np.sqrt(1 - rho**2)
    return np.linalg.lstsq(Xs, ys, rcond=None)[0]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "statistics",
        "slip": "Leaves the first row unscaled.",
        "code": """\
def ch08_whiten(X, y, rho):
    Xs, ys = X.astype(float), y.astype(float)
    for t in range(1, len(y)):
        Xs[t] = X[t] - rho * X[t - 1]
        ys[t] = y[t] - rho * y[t - 1]
    return np.linalg.lstsq(Xs, ys, rcond=None)[0]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "statistics",
        "slip": "Resets the transformed intercept column to ones.",
        "code": """\
def ch08_whiten(X, y, rho):
    Xs, ys = X.astype(float), y.astype(float)
    for t in range(1, len(y)):
        Xs[t] = X[t] - rho * X[t - 1]
        ys[t] = y[t] - rho * y[t - 1]
    Xs[0] *= np.sqrt(1 - rho**2)
    ys[0] *= np.sqrt(1 - rho**2)
    Xs[:, 0] = 1
    return np.linalg.lstsq(Xs, ys, rcond=None)[0]
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "statistics",
        "slip": "Gives zero weight to points beyond c, trimming instead of clipping.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(500):
        u = (y - b) / scale
        w = np.abs(u) <= c
        b = np.sum(w * y) / np.sum(w)
    return b
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "numpy",
        "slip": "Forgets abs, so only high values are downweighted.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(500):
        u = (y - b) / scale
        w = c / np.maximum(u, c)
        b = np.sum(w * y) / np.sum(w)
    return b
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "reading",
        "slip": "Re-estimates the scale from the MAD at every step.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(500):
        scale = np.median(np.abs(y - b)) / 0.6745
        u = (y - b) / scale
        w = c / np.maximum(np.abs(u), c)
        b = np.sum(w * y) / np.sum(w)
    return b
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "numpy",
        "slip": "Indents the return inside the loop, so only one step is made.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(500):
        u = (y - b) / scale
        w = c / np.maximum(np.abs(u), c)
        b = np.sum(w * y) / np.sum(w)
        return b
""",
    },
    {
        "id": "ch09-vif",
        "kind": "statistics",
        "slip": "Fits the auxiliary regressions without an intercept.",
        "code": """\
def ch09_vif(X):
    vifs = []
    for j in range(X.shape[1]):
        target = X[:, j]
        others = np.delete(X, j, axis=1)
        fitted = others @ np.linalg.lstsq(others, target, rcond=None)[0]
        r2 = 1 - np.var(target - fitted) / np.var(target)
        vifs.append(1 / (1 - r2))
    return vifs
""",
    },
    {
        "id": "ch09-vif",
        "kind": "numpy",
        "slip": "Regresses only on the earlier columns.",
        "code": """\
def ch09_vif(X):
    vifs = []
    for j in range(X.shape[1]):
        target = X[:, j]
        others = np.c_[np.ones(len(X)), X[:, :j]]
        fitted = others @ np.linalg.lstsq(others, target, rcond=None)[0]
        r2 = 1 - np.var(target - fitted) / np.var(target)
        vifs.append(1 / (1 - r2))
    return vifs
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "numpy",
        "slip": "Calls norm without an axis, dividing all columns by one number.",
        "code": """\
def ch09_condition_indices(X):
    scaled = X / np.linalg.norm(X)
    d = np.linalg.svd(scaled, compute_uv=False)
    return np.sort(d.max() / d)
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "statistics",
        "slip": "Uses ratios of eigenvalues of X'X without the square root.",
        "code": """\
def ch09_condition_indices(X):
    scaled = X / np.linalg.norm(X, axis=0)
    d = np.linalg.eigvalsh(scaled.T @ scaled)
    return np.sort(d.max() / d)
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "statistics",
        "slip": "Divides each singular value by the smallest instead of the largest by each.",
        "code": """\
def ch09_condition_indices(X):
    scaled = X / np.linalg.norm(X, axis=0)
    d = np.linalg.svd(scaled, compute_uv=False)
    return np.sort(d / d.min())
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "statistics",
        "slip": "Divides the standard error by the VIF instead of its root.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
fit = smf.ols("prestige ~ education + income + women", jobs).fit()
aux = smf.ols("income ~ education + women", jobs).fit()
vif = 1 / (1 - aux.rsquared)
ch09_cost_of_overlap = fit.bse["income"] / vif
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "numpy",
        "slip": "Takes R squared from the main fit instead of the auxiliary one.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
fit = smf.ols("prestige ~ education + income + women", jobs).fit()
aux = smf.ols("income ~ education + women", jobs).fit()
vif = 1 / (1 - fit.rsquared)
ch09_cost_of_overlap = fit.bse["income"] / np.sqrt(vif)
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "statistics",
        "slip": "Takes the standard error from the simple regression, which changes s.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
fit = smf.ols("prestige ~ income", jobs).fit()
ch09_cost_of_overlap = fit.bse["income"]
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "statistics",
        "slip": "Takes q as the number of levels, not of dummies.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
D = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True)
R = D.astype(float).corr().values
det = np.linalg.det
gvif = det(R[:2, :2]) * det(R[2:, 2:]) / det(R)
q = jobs["type"].nunique()
ch09_factor_inflation = gvif ** (1 / (2 * q))
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "numpy",
        "slip": "Writes the exponent as 1 / 2 * q.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
D = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True)
R = D.astype(float).corr().values
det = np.linalg.det
gvif = det(R[:2, :2]) * det(R[2:, 2:]) / det(R)
q = 2
ch09_factor_inflation = gvif ** (1 / 2 * q)
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "statistics",
        "slip": "Leaves out the determinant of the other predictors' block.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
D = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True)
R = D.astype(float).corr().values
det = np.linalg.det
gvif = det(R[2:, 2:]) / det(R)
q = 2
ch09_factor_inflation = gvif ** (1 / (2 * q))
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "statistics",
        "slip": "Counts the intercept twice in adjusted R squared.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p - 1)) / (tss / (n - 1))
    base = n * np.log(rss / n)
    return adj, base + 2 * p, base + np.log(n) * p
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "numpy",
        "slip": "Uses base-10 logarithms.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p)) / (tss / (n - 1))
    base = n * np.log10(rss / n)
    return adj, base + 2 * p, base + np.log10(n) * p
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "statistics",
        "slip": "Puts the unbiased variance in the likelihood term.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p)) / (tss / (n - 1))
    base = n * np.log(rss / (n - p))
    return adj, base + 2 * p, base + np.log(n) * p
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "statistics",
        "slip": "Estimates the variance from the small model, so Cp equals p.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
sub = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = sub.ssr / sub.mse_resid - 60 + 2 * 3
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "numpy",
        "slip": "Takes ess for the error sum of squares, though it is the explained one.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
sub = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = sub.ess / full.mse_resid - 60 + 2 * 3
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "two",
        "slip": "Divides the full RSS by n and does not count the intercept in p.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
sub = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = sub.ssr / (full.ssr / 60) - 60 + 2 * 2
""",
    },
    {
        "id": "ch10-press",
        "kind": "statistics",
        "slip": "Divides the squared residual by 1-h only once.",
        "code": """\
def ch10_press(X, y):
    Q, R = np.linalg.qr(X)
    h = (Q**2).sum(axis=1)
    e = y - Q @ (Q.T @ y)
    return np.sum(e**2 / (1 - h))
""",
    },
    {
        "id": "ch10-press",
        "kind": "numpy",
        "slip": "Keeps h as a column, so the division broadcasts to an n by n matrix.",
        "code": """\
def ch10_press(X, y):
    Q, R = np.linalg.qr(X)
    h = (Q**2).sum(axis=1, keepdims=True)
    e = y - Q @ (Q.T @ y)
    return np.sum((e / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch10-press",
        "kind": "numpy",
        "slip": "Takes the diagonal of Q * Q instead of its row sums.",
        "code": """\
def ch10_press(X, y):
    Q, R = np.linalg.qr(X)
    h = np.diag(Q * Q)
    e = y - Q @ (Q.T @ y)
    return np.sum((e / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch10-forward",
        "kind": "numpy",
        "slip": "Records the position among the remaining columns instead of the column.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        M = np.c_[np.ones(n), X[:, cols]]
        r = y - M @ np.linalg.lstsq(M, y, rcond=None)[0]
        return n * np.log(r @ r / n) + 2 * M.shape[1]
    chosen = []
    current = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= current:
            break
        current = min(scores)
        chosen.append(int(np.argmin(scores)))
    return chosen
""",
    },
    {
        "id": "ch10-forward",
        "kind": "statistics",
        "slip": "Never updates the AIC to beat, so compares with the intercept-only model.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        M = np.c_[np.ones(n), X[:, cols]]
        r = y - M @ np.linalg.lstsq(M, y, rcond=None)[0]
        return n * np.log(r @ r / n) + 2 * M.shape[1]
    chosen = []
    current = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= current:
            break
        chosen.append(left[np.argmin(scores)])
    return chosen
""",
    },
    {
        "id": "ch10-forward",
        "kind": "reading",
        "slip": "Returns the columns sorted instead of in order of entry.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        M = np.c_[np.ones(n), X[:, cols]]
        r = y - M @ np.linalg.lstsq(M, y, rcond=None)[0]
        return n * np.log(r @ r / n) + 2 * M.shape[1]
    chosen = []
    current = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= current:
            break
        current = min(scores)
        chosen.append(left[np.argmin(scores)])
    return sorted(chosen)
""",
    },
    {
        "id": "ch10-forward",
        "kind": "statistics",
        "slip": "Leaves the factor n off the log term of AIC.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        M = np.c_[np.ones(n), X[:, cols]]
        r = y - M @ np.linalg.lstsq(M, y, rcond=None)[0]
        return np.log(r @ r / n) + 2 * M.shape[1]
    chosen = []
    current = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= current:
            break
        current = min(scores)
        chosen.append(left[np.argmin(scores)])
    return chosen
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "statistics",
        "slip": "Chooses the column on all rows, including the held-out ones.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = []
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        r = [np.corrcoef(col, y)[0, 1] for col in X.T]
        j = np.argmax(np.abs(r))
        line = np.polyfit(X[train, j], y[train], 1)
        errors.extend((y[test] - np.polyval(line, X[test, j])) ** 2)
    return np.mean(errors)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "statistics",
        "slip": "Averages the fold means although the folds differ in size.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = []
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        r = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.argmax(np.abs(r))
        line = np.polyfit(X[train, j], y[train], 1)
        errors.append(np.mean((y[test] - np.polyval(line, X[test, j])) ** 2))
    return np.mean(errors)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "numpy",
        "slip": "Applies abs to the argmax instead of the correlations.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = []
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        r = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.abs(np.argmax(r))
        line = np.polyfit(X[train, j], y[train], 1)
        errors.extend((y[test] - np.polyval(line, X[test, j])) ** 2)
    return np.mean(errors)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "two",
        "slip": "Selects on all the rows and by signed correlation.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = []
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        r = [np.corrcoef(col, y)[0, 1] for col in X.T]
        j = np.argmax(r)
        line = np.polyfit(X[train, j], y[train], 1)
        errors.extend((y[test] - np.polyval(line, X[test, j])) ** 2)
    return np.mean(errors)
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "reading",
        "slip": "Scales to unit standard deviation instead of unit length.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    centre = X.mean(axis=0)
    size = X.std(axis=0)
    Z = (X - centre) / size
    g = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ y)
    slopes = g / size
    return np.r_[y.mean() - centre @ slopes, slopes]
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "numpy",
        "slip": "Adds the penalty to every entry of Z'Z.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    centre = X.mean(axis=0)
    size = np.linalg.norm(X - centre, axis=0)
    Z = (X - centre) / size
    g = np.linalg.solve(Z.T @ Z + penalty, Z.T @ y)
    slopes = g / size
    return np.r_[y.mean() - centre @ slopes, slopes]
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "statistics",
        "slip": "Takes the lengths of the uncentred columns.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    centre = X.mean(axis=0)
    size = np.linalg.norm(X, axis=0)
    Z = (X - centre) / size
    g = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ y)
    slopes = g / size
    return np.r_[y.mean() - centre @ slopes, slopes]
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "two",
        "slip": (
            "Multiplies by the lengths when converting back and leaves the intercept at the mean."
        ),
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    centre = X.mean(axis=0)
    size = np.linalg.norm(X - centre, axis=0)
    Z = (X - centre) / size
    g = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ y)
    slopes = g * size
    return np.r_[y.mean(), slopes]
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "statistics",
        "slip": "Leaves the intercept's 1/n out of the leverages.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    S = Z @ np.linalg.inv(Z.T @ Z + penalty * np.identity(k)) @ Z.T
    resid = y - y.mean() - S @ y
    h = np.diag(S)
    return np.mean((resid / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "statistics",
        "slip": "Uses the average leverage, which is GCV.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    S = Z @ np.linalg.inv(Z.T @ Z + penalty * np.identity(k)) @ Z.T
    resid = y - y.mean() - S @ y
    h = np.trace(S) / n + 1 / n
    return np.mean((resid / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "two",
        "slip": "Leaves the mean of y in the residuals and sums instead of averaging.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    S = Z @ np.linalg.inv(Z.T @ Z + penalty * np.identity(k)) @ Z.T
    resid = y - S @ y
    h = np.diag(S) + 1 / n
    return np.sum((resid / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "statistics",
        "slip": "Takes the diagonal of the penalised inverse without the sandwich.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    R = Z.T @ Z
    W = np.linalg.inv(R + penalty * np.eye(len(R)))
    return np.diag(W)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "numpy",
        "slip": "Multiplies the three matrices element by element.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    R = Z.T @ Z
    W = np.linalg.inv(R + penalty * np.eye(len(R)))
    return np.diag(W * R * W)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "numpy",
        "slip": "Calls corrcoef without rowvar=False, correlating the rows.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    R = np.corrcoef(Z)
    W = np.linalg.inv(R + penalty * np.eye(len(R)))
    return np.diag(W @ R @ W)
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "statistics",
        "slip": "Uses singular values where their squares belong.",
        "code": """\
careers = exercise_data("ch11-effective-df")
C = careers - careers.mean()
Z = C / np.sqrt((C**2).sum())
d = np.linalg.svd(Z, compute_uv=False)
ch11_effective_df = np.sum(d / (d + 0.1))
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "numpy",
        "slip": "Sums over the whole array, scaling all columns by one length.",
        "code": """\
careers = exercise_data("ch11-effective-df")
C = careers - careers.mean()
Z = C / np.sqrt((C.values**2).sum())
d = np.linalg.svd(Z, compute_uv=False)
ch11_effective_df = np.sum(d**2 / (d**2 + 0.1))
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "two",
        "slip": "Scales by the standard deviation and counts the intercept.",
        "code": """\
careers = exercise_data("ch11-effective-df")
C = careers - careers.mean()
Z = C / C.std()
d = np.linalg.svd(Z, compute_uv=False)
ch11_effective_df = 1 + np.sum(d**2 / (d**2 + 0.1))
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "statistics",
        "slip": "Updates every slope from the starting values instead of the latest ones.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        rho = Z[:, j] @ (y - Z @ b) / n + new[j]
        new[j] = np.sign(rho) * max(abs(rho) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "statistics",
        "slip": "Uses the full residual without adding back the slope's own part.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        rho = Z[:, j] @ (y - Z @ new) / n
        new[j] = np.sign(rho) * max(abs(rho) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "statistics",
        "slip": "Forgets the 2 from differentiating the square, dividing by 1 + lambda/4.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        rho = Z[:, j] @ (y - Z @ new) / n + new[j]
        new[j] = np.sign(rho) * max(abs(rho) - penalty / 2, 0) / (1 + penalty / 4)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "numpy",
        "slip": "Uses np.max(x, 0), where 0 is the axis, so nothing is clipped at zero.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        rho = Z[:, j] @ (y - Z @ new) / n + new[j]
        new[j] = np.sign(rho) * np.max(abs(rho) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "numpy",
        "slip": "Uses the default divisor n-1 of the pandas std.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.drop(columns="target")
Z = (X - X.mean()) / X.std()
y = patients.target - patients.target.mean()
ch12_first_to_enter = (Z.T @ y).abs().max() / len(y)
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "statistics",
        "slip": "Divides by 2n, forgetting that the 2 cancels on differentiating.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.drop(columns="target")
Z = (X - X.mean()) / X.std(ddof=0)
y = patients.target - patients.target.mean()
ch12_first_to_enter = (Z.T @ y).abs().max() / (2 * len(y))
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "reading",
        "slip": "Takes the smallest threshold because the smallest penalty is asked for.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.drop(columns="target")
Z = (X - X.mean()) / X.std(ddof=0)
y = patients.target - patients.target.mean()
ch12_first_to_enter = (Z.T @ y).abs().min() / len(y)
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "reading",
        "slip": "Takes the last qualifying penalty as though they were sorted.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    penalties = np.asarray(penalties)
    cv = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(errors.shape[0])
    best = cv.argmin()
    ok = cv <= cv[best] + se[best]
    return penalties[ok][-1]
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "statistics",
        "slip": "Uses each penalty's own standard error instead of that at the minimum.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    penalties = np.asarray(penalties)
    cv = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(errors.shape[0])
    best = cv.argmin()
    ok = cv <= cv[best] + se
    return penalties[ok].max()
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "numpy",
        "slip": "Divides by the root of the number of penalties, not of folds.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    penalties = np.asarray(penalties)
    cv = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(errors.shape[1])
    best = cv.argmin()
    ok = cv <= cv[best] + se[best]
    return penalties[ok].max()
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "two",
        "slip": "Does not divide by sqrt(K) and takes the smallest qualifying penalty.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    penalties = np.asarray(penalties)
    cv = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1)
    best = cv.argmin()
    ok = cv <= cv[best] + se[best]
    return penalties[ok].min()
""",
    },
    {
        "id": "ch12-pcr-slopes",
        "kind": "numpy",
        "slip": "Takes the first columns from eigh, which are the smallest components.",
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    vals, vecs = np.linalg.eigh(Z.T @ Z)
    V = vecs[:, :count]
    scores = Z @ V
    gamma = np.linalg.lstsq(scores, y, rcond=None)[0]
    return V @ gamma
""",
    },
    {
        "id": "ch12-pcr-slopes",
        "kind": "numpy",
        "slip": "Treats the rows of svd's Vt as columns.",
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    U, d, vecs = np.linalg.svd(Z)
    V = vecs[:, :count]
    scores = Z @ V
    gamma = np.linalg.lstsq(scores, y, rcond=None)[0]
    return V @ gamma
""",
    },
    {
        "id": "ch12-pcr-slopes",
        "kind": "statistics",
        "slip": "Treats the scores as having unit variance when regressing on them.",
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    vals, vecs = np.linalg.eigh(Z.T @ Z)
    V = vecs[:, ::-1][:, :count]
    scores = Z @ V
    gamma = scores.T @ y / len(y)
    return V @ gamma
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "numpy",
        "slip": "Uses np.cov of the residuals, which divides by n-1.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.solve(X.T @ X, X.T @ Y)
    E = Y - X @ B
    return B, np.cov(E, rowvar=False)
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "statistics",
        "slip": ("Subtracts the number of responses from n instead of the number of coefficients."),
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.solve(X.T @ X, X.T @ Y)
    E = Y - X @ B
    return B, E.T @ E / (n - Y.shape[1])
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "statistics",
        "slip": "Estimates only the variances and sets the covariances to zero.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.solve(X.T @ X, X.T @ Y)
    E = Y - X @ B
    return B, np.diag((E**2).sum(axis=0)) / (n - p)
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "numpy",
        "slip": "Uses eigvalsh on the non-symmetric matrix inv(E) H.",
        "code": """\
def ch13_four_statistics(H, E):
    eta = np.linalg.eigvalsh(np.linalg.inv(E) @ H).real
    wilks = np.prod(1 / (1 + eta))
    pillai = np.sum(eta / (1 + eta))
    return wilks, pillai, eta.sum(), eta.max()
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "numpy",
        "slip": "Divides H by E element by element.",
        "code": """\
def ch13_four_statistics(H, E):
    eta = np.linalg.eigvals(H / E).real
    wilks = np.prod(1 / (1 + eta))
    pillai = np.sum(eta / (1 + eta))
    return wilks, pillai, eta.sum(), eta.max()
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "reading",
        "slip": "Gives Roy's statistic as eta/(1+eta).",
        "code": """\
def ch13_four_statistics(H, E):
    eta = np.linalg.eigvals(np.linalg.inv(E) @ H).real
    wilks = np.prod(1 / (1 + eta))
    pillai = np.sum(eta / (1 + eta))
    return wilks, pillai, eta.sum(), eta.max() / (1 + eta.max())
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "statistics",
        "slip": "Treats the smaller model's error matrix as H and adds E to it again.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    R0 = Y - X0 @ np.linalg.pinv(X0) @ Y
    R1 = Y - X @ np.linalg.pinv(X) @ Y
    lam = np.linalg.det(R1.T @ R1) / np.linalg.det(R0.T @ R0 + R1.T @ R1)
    return -(n - p - (m - q + 1) / 2) * np.log(lam), m * q
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "statistics",
        "slip": "Starts the correction from n-1 instead of n-p.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    R0 = Y - X0 @ np.linalg.pinv(X0) @ Y
    R1 = Y - X @ np.linalg.pinv(X) @ Y
    lam = np.linalg.det(R1.T @ R1) / np.linalg.det(R0.T @ R0)
    return -(n - 1 - (m - q + 1) / 2) * np.log(lam), m * q
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "two",
        "slip": "Omits Bartlett's correction and gives q degrees of freedom.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    R0 = Y - X0 @ np.linalg.pinv(X0) @ Y
    R1 = Y - X @ np.linalg.pinv(X) @ Y
    lam = np.linalg.det(R1.T @ R1) / np.linalg.det(R0.T @ R0)
    return -n * np.log(lam), q
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "reading",
        "slip": "Gives intervals for the mean responses instead of prediction intervals.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    m = Y.shape[1]
    G = np.linalg.inv(X.T @ X)
    res = Y - X @ G @ X.T @ Y
    s2 = (res**2).sum(axis=0) / (n - p)
    return stats.t.ppf(1 - alpha / (2 * m), n - p) * np.sqrt(s2 * (x0 @ G @ x0))
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "numpy",
        "slip": "Sums the squared residuals over all responses at once.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    m = Y.shape[1]
    G = np.linalg.inv(X.T @ X)
    res = Y - X @ G @ X.T @ Y
    s2 = (res**2).sum() / (n - p)
    return stats.t.ppf(1 - alpha / (2 * m), n - p) * np.sqrt(s2 * (1 + x0 @ G @ x0))
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "two",
        "slip": "Does not halve alpha for two tails and uses res.var with divisor n.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    m = Y.shape[1]
    G = np.linalg.inv(X.T @ X)
    res = Y - X @ G @ X.T @ Y
    s2 = res.var(axis=0)
    return stats.t.ppf(1 - alpha / m, n - p) * np.sqrt(s2 * (1 + x0 @ G @ x0))
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "statistics",
        "slip": "Also forces the two intercepts to be equal.",
        "code": """\
men = exercise_data("ch13-parallel-slopes")
diff = men["Situps"] - men["Jumps"]
X = np.c_[np.ones(16), men[["Weight", "Waist"]]]
e = diff - X @ np.linalg.lstsq(X, diff, rcond=None)[0]
ch13_parallel_slopes = (e @ e) / np.sum(diff ** 2)
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "reading",
        "slip": "Tests that all slopes are zero for both responses.",
        "code": """\
men = exercise_data("ch13-parallel-slopes")
Y = men[["Situps", "Jumps"]].values
X = np.c_[np.ones(16), men[["Weight", "Waist"]]]
e = Y - X @ np.linalg.lstsq(X, Y, rcond=None)[0]
ch13_parallel_slopes = np.linalg.det(e.T @ e) / np.linalg.det(15 * np.cov(Y.T))
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "numpy",
        "slip": "Turns the comma into a stop before removing stops, losing the decimal mark.",
        "code": """\
def ch14_read_numbers(cells):
    values = []
    for cell in cells:
        text = cell.strip()
        percent = text.endswith("%")
        text = text.rstrip("%").replace(",", ".").replace(".", "")
        values.append(float(text) / 100 if percent else float(text))
    return values
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "reading",
        "slip": "Removes the percent sign without dividing by 100.",
        "code": """\
def ch14_read_numbers(cells):
    values = []
    for cell in cells:
        text = cell.strip()
        text = text.rstrip("%").replace(".", "").replace(",", ".")
        values.append(float(text))
    return values
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "statistics",
        "slip": "Counts k parameters, leaving out the intercept everywhere.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    sse = np.sum((y - fitted) ** 2)
    sst = np.sum((y - np.mean(y)) ** 2)
    adj = 1 - sse / sst * (n - 1) / (n - k)
    rmse = np.sqrt(sse / n)
    aic = n * np.log(sse / n) + 2 * k
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "statistics",
        "slip": "Applies the adjustment factor to R squared instead of to 1 - R squared.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    sse = np.sum((y - fitted) ** 2)
    sst = np.sum((y - np.mean(y)) ** 2)
    adj = (1 - sse / sst) * (n - 1) / (n - k - 1)
    rmse = np.sqrt(sse / n)
    aic = n * np.log(sse / n) + 2 * (k + 1)
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "two",
        "slip": "Omits the root in RMSE and takes the log of SSE without dividing by n.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    sse = np.sum((y - fitted) ** 2)
    sst = np.sum((y - np.mean(y)) ** 2)
    adj = 1 - sse / sst * (n - 1) / (n - k - 1)
    rmse = sse / n
    aic = n * np.log(sse) + 2 * (k + 1)
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-percent",
        "kind": "statistics",
        "slip": "Multiplies the percentage for one hit by 30 instead of compounding.",
        "code": """\
players = exercise_data("ch14-percent")
X = np.c_[np.ones(len(players)), players.Hits, players.Years]
coef = np.linalg.lstsq(X, np.log(players.Salary), rcond=None)[0]
ch14_percent = 100 * 30 * (np.exp(coef[1]) - 1)
""",
    },
    {
        "id": "ch14-percent",
        "kind": "statistics",
        "slip": "Gives the ratio as a percentage without subtracting 1.",
        "code": """\
players = exercise_data("ch14-percent")
X = np.c_[np.ones(len(players)), players.Hits, players.Years]
coef = np.linalg.lstsq(X, np.log(players.Salary), rcond=None)[0]
ch14_percent = 100 * (np.exp(30 * coef[1]))
""",
    },
    {
        "id": "ch14-percent",
        "kind": "two",
        "slip": "Uses the log difference as the change and reports a fraction.",
        "code": """\
players = exercise_data("ch14-percent")
X = np.c_[np.ones(len(players)), players.Hits, players.Years]
coef = np.linalg.lstsq(X, np.log(players.Salary), rcond=None)[0]
ch14_percent = 30 * coef[1]
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "numpy",
        "slip": "Writes Years**2 in the formula without I(), which adds no column.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
m1 = smf.ols("np.log(Salary) ~ Hits + Years", players).fit()
m2 = smf.ols("np.log(Salary) ~ Hits + Years + Years**2", players).fit()
ch14_size_of_a_curve = (m1.ssr - m2.ssr) / m1.ssr
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "statistics",
        "slip": "Gives the rise in R squared, a share of the total sum of squares.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
m1 = smf.ols("np.log(Salary) ~ Hits + Years", players).fit()
m2 = smf.ols("np.log(Salary) ~ Hits + Years + I(Years**2)", players).fit()
ch14_size_of_a_curve = m2.rsquared - m1.rsquared
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "statistics",
        "slip": "Divides by the larger model's RSS.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
m1 = smf.ols("np.log(Salary) ~ Hits + Years", players).fit()
m2 = smf.ols("np.log(Salary) ~ Hits + Years + I(Years**2)", players).fit()
ch14_size_of_a_curve = (m1.ssr - m2.ssr) / m2.ssr
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "statistics",
        "slip": "Multiplies the inverse factors in the wrong order.",
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = abs(T[p, p]) / np.sqrt(n - p)
    return s * np.sqrt(np.diag(Rinv.T @ Rinv))
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "statistics",
        "slip": "Takes the corner of T for the RSS instead of its square root.",
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = np.sqrt(abs(T[p, p]) / (n - p))
    return s * np.sqrt(np.diag(Rinv @ Rinv.T))
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "two",
        "slip": (
            "Forgets that the corner may be negative and counts y's column in the "
            "degrees of freedom."
        ),
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = T[p, p] / np.sqrt(n - len(T))
    return s * np.sqrt(np.diag(Rinv @ Rinv.T))
""",
    },
    {
        "id": "ch15-merge",
        "kind": "statistics",
        "slip": "Adds the two triangles instead of stacking and refactoring them.",
        "code": """\
def ch15_merge(first, second):
    T = first + second
    coef = np.linalg.solve(T[:-1, :-1], T[:-1, -1])
    return coef, T[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-merge",
        "kind": "statistics",
        "slip": "Adds the two chunks' own residual sums of squares.",
        "code": """\
def ch15_merge(first, second):
    T = np.linalg.qr(np.vstack([first, second]), mode="r")
    coef = np.linalg.solve(T[:-1, :-1], T[:-1, -1])
    return coef, first[-1, -1] ** 2 + second[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-merge",
        "kind": "numpy",
        "slip": "Takes the last row of T instead of its last column as the right-hand side.",
        "code": """\
def ch15_merge(first, second):
    T = np.linalg.qr(np.vstack([first, second]), mode="r")
    coef = np.linalg.solve(T[:-1, :-1], T[-1, :-1])
    return coef, T[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "numpy",
        "slip": "Gives lstsq the raw times, so its cutoff discards a singular value.",
        "code": """\
def ch15_timestamps(t, y):
    A = np.column_stack([np.ones(len(t)), t])
    return np.linalg.lstsq(A, y, rcond=None)[0][1]
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "statistics",
        "slip": "Standardises the times and does not convert the slope back.",
        "code": """\
def ch15_timestamps(t, y):
    tc = (t - np.mean(t)) / np.std(t)
    return np.sum(tc * (y - np.mean(y))) / np.sum(tc**2)
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "statistics",
        "slip": "Subtracts the first time instead of the mean but uses the centred formula.",
        "code": """\
def ch15_timestamps(t, y):
    tc = t - t[0]
    return np.sum(tc * (y - np.mean(y))) / np.sum(tc**2)
""",
    },
    {
        "id": "ch15-condition",
        "kind": "statistics",
        "slip": "Gives the condition number of X'X, the square of that asked for.",
        "code": """\
lake = exercise_data("ch15-condition")
yr = lake["year"].to_numpy(dtype=float)
A = np.column_stack([np.ones(20), yr, yr**2])
A = A / np.linalg.norm(A, axis=0)
ch15_condition = np.linalg.cond(A.T @ A)
""",
    },
    {
        "id": "ch15-condition",
        "kind": "numpy",
        "slip": "Scales the rows to unit length instead of the columns.",
        "code": """\
lake = exercise_data("ch15-condition")
yr = lake["year"].to_numpy(dtype=float)
A = np.column_stack([np.ones(20), yr, yr**2])
A = A / np.linalg.norm(A, axis=1, keepdims=True)
ch15_condition = np.linalg.cond(A)
""",
    },
    {
        "id": "ch15-condition",
        "kind": "reading",
        "slip": "Does not scale the columns.",
        "code": """\
lake = exercise_data("ch15-condition")
yr = lake["year"].to_numpy(dtype=float)
A = np.column_stack([np.ones(20), yr, yr**2])
ch15_condition = np.linalg.cond(A)
""",
    },
]
