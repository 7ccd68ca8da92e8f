"""Wrong answers, model-written from the statements alone."""

ANSWERS = [
    {
        "id": "ch01-fit-line",
        "kind": "numpy",
        "slip": "Unpacks np.polyfit as intercept then slope, though it gives the slope first.",
        "code": """\
def ch01_fit_line(x, y):
    a, b = np.polyfit(x, y, 1)
    return a, b
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "statistics",
        "slip": "Uses uncentred sums for the slope, as for a line through the origin.",
        "code": """\
def ch01_fit_line(x, y):
    top = 0
    bottom = 0
    for xi, yi in zip(x, y):
        top += xi * yi
        bottom += xi * xi
    b = top / bottom
    return np.mean(y) - b * np.mean(x), b
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "numpy",
        "slip": "Divides np.cov (divisor n - 1) by np.var (divisor n).",
        "code": """\
def ch01_fit_line(x, y):
    b1 = np.cov(x, y)[0, 1] / np.var(x)
    b0 = y.mean() - b1 * x.mean()
    return (b0, b1)
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "two",
        "slip": "Divides RSS by n and returns the variance without a square root.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    resid = y - (intercept + slope * x)
    s2 = np.sum(resid ** 2) / n
    sxx = np.sum((x - x.mean()) ** 2)
    return s2 / sxx
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "statistics",
        "slip": "Uses the variance of x in place of its sum of squares.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    residuals = y - (intercept + slope * x)
    sigma2 = np.sum(residuals ** 2) / (n - 2)
    sxx = np.var(x, ddof=1)
    return np.sqrt(sigma2 / sxx)
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "statistics",
        "slip": "Uses 1.96 instead of the t quantile.",
        "code": """\
jobs = exercise_data("ch01-one-occupation")
x = jobs["education"]
y = jobs["prestige"]
n = len(jobs)
slope, intercept = np.polyfit(x, y, 1)
s = np.sqrt(((y - intercept - slope * x) ** 2).sum() / (n - 2))
sxx = ((x - x.mean()) ** 2).sum()
cutoff = 1.96
ch01_one_occupation = cutoff * s * np.sqrt(1 + 1 / n + (14 - x.mean()) ** 2 / sxx)
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "numpy",
        "slip": "Computes Sxx as n times the pandas variance, whose divisor is n - 1.",
        "code": """\
from scipy import stats

jobs = exercise_data("ch01-one-occupation")
x = jobs["education"]
y = jobs["prestige"]
n = len(jobs)
slope, intercept = np.polyfit(x, y, 1)
s = np.sqrt(((y - intercept - slope * x) ** 2).sum() / (n - 2))
sxx = n * x.var()
mult = stats.t.ppf(0.975, n - 2)
ch01_one_occupation = mult * s * np.sqrt(1 + 1 / n + (14 - x.mean()) ** 2 / sxx)
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "numpy",
        "slip": "Omits the brackets round the slope minus 1.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
ols_fit = stats.linregress(days["crsp"], days["ge"])
ch01_market_slope = ols_fit.slope - 1 / ols_fit.stderr
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "numpy",
        "slip": "Passes the response first to linregress, so crsp is regressed on ge.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
result = stats.linregress(days["ge"], days["crsp"])
ch01_market_slope = (result.slope - 1) / result.stderr
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "numpy",
        "slip": "Centres the predictors by their grand mean, having left out axis=0.",
        "code": """\
def ch02_coefficients(predictors, y):
    centre = np.mean(predictors)
    b = np.linalg.lstsq(predictors - centre, y - y.mean(), rcond=None)[0]
    return np.r_[y.mean() - np.sum(centre * b), b]
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "reading",
        "slip": "Puts the column of ones last, so the intercept comes last.",
        "code": """\
def ch02_coefficients(predictors, y):
    ones = np.ones(len(y))
    Xmat = np.column_stack([predictors, ones])
    bhat = np.linalg.solve(Xmat.T @ Xmat, Xmat.T @ y)
    return bhat
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "statistics",
        "slip": "Inverts the diagonal of X'X instead of taking the diagonal of the inverse.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    xtx_inv = np.linalg.inv(X.T @ X)
    residuals = y - X @ xtx_inv @ X.T @ y
    sigma2 = residuals @ residuals / (n - p)
    return np.sqrt(sigma2 / np.diag(X.T @ X))
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "statistics",
        "slip": "Counts the intercept twice, with divisor n - p - 1.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    xtx_inv = np.linalg.inv(X.T @ X)
    e = y - X @ xtx_inv @ X.T @ y
    mse = e @ e / (n - p - 1)
    return np.sqrt(mse * np.diag(xtx_inv))
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "statistics",
        "slip": "Takes the simple correlation for the standardised coefficient.",
        "code": """\
patients = exercise_data("ch02-standardised")
z = (patients - patients.mean()) / patients.std()
ch02_standardised = np.polyfit(z.bmi, z.target, 1)[0]
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "numpy",
        "slip": (
            "Mixes the pandas std (divisor n - 1) for bmi with np.std (divisor n) for target."
        ),
        "code": """\
import statsmodels.formula.api as smf

patients = exercise_data("ch02-standardised")
result = smf.ols("target ~ bmi + bp + age", data=patients).fit()
slope = result.params["bmi"]
ch02_standardised = slope * patients["bmi"].std() / np.std(patients["target"])
""",
    },
    {
        "id": "ch02-gap",
        "kind": "statistics",
        "slip": "Gives the dummy's coefficient alone, the gap at zero education.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
model = smf.ols("prestige ~ education * type", data=jobs).fit()
coef = model.params
ch02_gap = coef["type[T.wc]"]
""",
    },
    {
        "id": "ch02-gap",
        "kind": "statistics",
        "slip": "Includes the common education slope in the gap.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
ols_fit = smf.ols("prestige ~ education * type", data=jobs).fit()
coef = ols_fit.params
ch02_gap = coef["type[T.wc]"] + 10 * (coef["education"] + coef["education:type[T.wc]"])
""",
    },
    {
        "id": "ch03-project",
        "kind": "statistics",
        "slip": "Adds up the projections on each column as if the columns were orthogonal.",
        "code": """\
def ch03_project(X, y):
    out = np.zeros(len(y))
    for col in X.T:
        out += (col @ y) / (col @ col) * col
    return out
""",
    },
    {
        "id": "ch03-project",
        "kind": "numpy",
        "slip": (
            "Uses every column of Q from np.linalg.qr, which spans too much when X lacks rank."
        ),
        "code": """\
def ch03_project(X, y):
    Q, R = np.linalg.qr(X)
    return Q @ (Q.T @ y)
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "statistics",
        "slip": (
            "Divides each covariance by its own variance, ignoring covariances among predictors."
        ),
        "code": """\
def ch03_from_moments(mean, covariance):
    sxx = covariance[1:, 1:]
    sxy = covariance[1:, 0]
    slopes = sxy / np.diag(sxx)
    intercept = mean[0] - slopes @ mean[1:]
    r2 = slopes @ sxy / covariance[0, 0]
    return intercept, slopes, r2
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "reading",
        "slip": "Treats the last variable as the response.",
        "code": """\
def ch03_from_moments(mean, covariance):
    b = np.linalg.inv(covariance[:-1, :-1]) @ covariance[:-1, -1]
    a = mean[-1] - np.dot(b, mean[:-1])
    return a, b, np.dot(b, covariance[:-1, -1]) / covariance[-1, -1]
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "two",
        "slip": ("Merely centres income instead of adjusting it, and leaves the angle in radians."),
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch03-adjusted-angle")
u = smf.ols("prestige ~ education", jobs).fit().resid
v = jobs.income - jobs.income.mean()
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.arccos(cosine)
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "statistics",
        "slip": "Removes education from income only, and merely centres prestige.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch03-adjusted-angle")
u = jobs.prestige - jobs.prestige.mean()
v = smf.ols("income ~ education", jobs).fit().resid
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.degrees(np.arccos(cosine))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "numpy",
        "slip": "Chains the divisions without brackets, so it divides by n - k.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between = sum(len(g) * (np.mean(g) - grand) ** 2 for g in groups)
    within = sum(np.sum((g - np.mean(g)) ** 2) for g in groups)
    return between / (k - 1) / within / (n - k)
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "statistics",
        "slip": "Takes the unweighted mean of the group means as the grand mean.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = np.mean([np.mean(g) for g in groups])
    between = sum(len(g) * (np.mean(g) - grand) ** 2 for g in groups)
    within = sum(np.sum((g - np.mean(g)) ** 2) for g in groups)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "numpy",
        "slip": "Computes the p-value as 1 - cdf, which rounds tiny values to zero.",
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        beta_hat = np.linalg.lstsq(M, y, rcond=None)[0]
        return np.sum((y - M @ beta_hat) ** 2)
    q = X.shape[1] - X0.shape[1]
    dof = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / q) / (rss(X) / dof)
    return F, 1 - stats.f.cdf(F, q, dof)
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
        bhat = np.linalg.lstsq(M, y, rcond=None)[0]
        return np.sum((y - M @ bhat) ** 2)
    q = X.shape[1] - X0.shape[1]
    dof = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / q) / (rss(X0) / dof)
    return F, stats.f.sf(F, q, dof)
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "numpy",
        "slip": "Inverts the q by q matrix elementwise.",
        "code": """\
def ch04_restricted(X, y, L, c):
    G = np.linalg.inv(X.T @ X)
    coefs = G @ X.T @ y
    gap = L @ coefs - c
    return coefs - G @ L.T @ (1 / (L @ G @ L.T)) @ gap
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Projects the estimate on the constraint in plain distance, ignoring X'X.",
        "code": """\
def ch04_restricted(X, y, L, c):
    b = np.linalg.lstsq(X, y, rcond=None)[0]
    return b + np.linalg.pinv(L) @ (c - L @ b)
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "statistics",
        "slip": "Runs a one-way analysis on Mother, ignoring Litter.",
        "code": """\
from scipy import stats

rats = exercise_data("ch04-foster-mothers")
samples = [g["Wt"] for _, g in rats.groupby("Mother")]
ch04_foster_mothers = stats.f_oneway(*samples).statistic
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "statistics",
        "slip": "Uses type II sums of squares.",
        "code": """\
import statsmodels.api as sm
import statsmodels.formula.api as smf

rats = exercise_data("ch04-foster-mothers")
ols_fit = smf.ols("Wt ~ C(Litter) * C(Mother)", data=rats).fit()
table = sm.stats.anova_lm(ols_fit, typ=2)
ch04_foster_mothers = table.loc["C(Mother)", "F"]
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "statistics",
        "slip": "Does not divide by the number of restrictions.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
result = smf.ols("prestige ~ income + education", data=jobs).fit()
L = np.array([[0, 1, -1], [0, 1, 1]])
gap = L @ result.params.values - np.array([0, 1])
V = L @ result.cov_params().values @ L.T
ch04_two_restrictions = gap @ np.linalg.inv(V) @ gap
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "reading",
        "slip": "Tests only that the slopes add up to 1.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
res = smf.ols("prestige ~ income + education", jobs).fit()
ch04_two_restrictions = float(res.f_test("income + education = 1").fvalue)
""",
    },
    {
        "id": "ch05-combination",
        "kind": "statistics",
        "slip": "Ignores the covariances between the coefficients.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    n, p = X.shape
    G = np.linalg.inv(X.T @ X)
    coefs = G @ X.T @ y
    sigma2 = np.sum((y - X @ coefs) ** 2) / (n - p)
    se = np.sqrt(sigma2 * np.sum(a ** 2 * np.diag(G)))
    cutoff = stats.t.ppf(1 - alpha / 2, n - p)
    return a @ coefs - cutoff * se, a @ coefs + cutoff * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "numpy",
        "slip": "Takes ppf at alpha / 2, which is negative, so the limits are swapped.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    n, p = X.shape
    xtx_inv = np.linalg.inv(X.T @ X)
    beta_hat = xtx_inv @ X.T @ y
    mse = np.sum((y - X @ beta_hat) ** 2) / (n - p)
    se = np.sqrt(mse * (a @ xtx_inv @ a))
    cutoff = stats.t.ppf(alpha / 2, n - p)
    return a @ beta_hat - cutoff * se, a @ beta_hat + cutoff * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "numpy",
        "slip": "Hard-codes 0.975 instead of using the argument alpha.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    n, p = X.shape
    G = np.linalg.inv(X.T @ X)
    beta_hat = G @ X.T @ y
    sigma2 = np.sum((y - X @ beta_hat) ** 2) / (n - p)
    se = np.sqrt(sigma2 * (a @ G @ a))
    quantile = stats.t.ppf(0.975, n - p)
    return a @ beta_hat - quantile * se, a @ beta_hat + quantile * se
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "statistics",
        "slip": "Leaves the dimension out from under Scheffe's square root.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = A.shape[0]
    d = np.linalg.matrix_rank(A)
    bonf = stats.t.ppf(1 - alpha / (2 * m), df)
    scheffe = np.sqrt(stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "numpy",
        "slip": "Writes alpha / 2 * m, which multiplies by m.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = A.shape[0]
    d = np.linalg.matrix_rank(A)
    bonf = stats.t.ppf(1 - alpha / 2 * m, df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-reach",
        "kind": "numpy",
        "slip": ("Appends the 1 at the end of the new point though the ones are the first column."),
        "code": """\
def ch05_reach(Z, z):
    Xd = np.column_stack([np.ones(len(Z)), Z])
    x0 = np.append(z, 1)
    xtx_inv = np.linalg.inv(Xd.T @ Xd)
    lev = np.diag(Xd @ xtx_inv @ Xd.T)
    return (x0 @ xtx_inv @ x0) / lev.max()
""",
    },
    {
        "id": "ch05-reach",
        "kind": "reading",
        "slip": "Does not add the column of ones.",
        "code": """\
def ch05_reach(Z, z):
    G = np.linalg.inv(Z.T @ Z)
    return z @ G @ z / max(row @ G @ row for row in Z)
""",
    },
    {
        "id": "ch05-band",
        "kind": "statistics",
        "slip": "Uses dimension 2, not counting the intercept.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

jobs = exercise_data("ch05-band")
ols_fit = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ ols_fit.cov_params().values @ x0)
quantile = np.sqrt(2 * stats.f.ppf(0.95, 2, 27))
ch05_band = quantile * se
""",
    },
    {
        "id": "ch05-band",
        "kind": "numpy",
        "slip": "Lists education before income in the new point, unlike the coefficients.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

jobs = exercise_data("ch05-band")
result = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 60, 50])
se = np.sqrt(x0 @ result.cov_params().values @ x0)
mult = np.sqrt(3 * stats.f.ppf(0.95, 3, 27))
ch05_band = mult * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "numpy",
        "slip": "Reads value_counts by position as if it were in alphabetical order.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

rats = exercise_data("ch05-after-looking")
model = smf.ols("Wt ~ Mother", data=rats).fit()
sizes = rats["Mother"].value_counts().values
se = np.sqrt(model.scale * (1 / sizes[1] + 0.25 / sizes[2] + 0.25 / sizes[3]))
cutoff = np.sqrt(3 * stats.f.ppf(0.95, 3, 46))
ch05_after_looking = cutoff * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Does not square the weights of one half in the variance.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

rats = exercise_data("ch05-after-looking")
ols_fit = smf.ols("Wt ~ Mother", data=rats).fit()
sizes = rats["Mother"].value_counts()
se = np.sqrt(ols_fit.scale * (1 / sizes["B"] + 0.5 / sizes["I"] + 0.5 / sizes["J"]))
cutoff = np.sqrt(3 * stats.f.ppf(0.95, 3, 46))
ch05_after_looking = cutoff * se
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "statistics",
        "slip": "Returns the approximation 2(1 - r).",
        "code": """\
def ch06_durbin_watson(e):
    r = np.sum(e[1:] * e[:-1]) / np.sum(e * e)
    return 2 * (1 - r)
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": "Squares the sum of the differences instead of summing their squares.",
        "code": """\
def ch06_durbin_watson(e):
    steps = np.diff(e)
    return np.sum(steps) ** 2 / np.sum(e ** 2)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "statistics",
        "slip": "Gives the original Breusch-Pagan statistic instead of Koenker's.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    residuals = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
    u = residuals ** 2 / np.mean(residuals ** 2)
    u_hat = X @ np.linalg.lstsq(X, u, rcond=None)[0]
    ess = np.sum((u_hat - u.mean()) ** 2)
    stat = ess / 2
    return stat, stats.chi2.sf(stat, p - 1)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "two",
        "slip": "Regresses the absolute residuals, and gives the lower tail as the p-value.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    residuals = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
    u = np.abs(residuals)
    u_hat = X @ np.linalg.lstsq(X, u, rcond=None)[0]
    ess = np.sum((u_hat - u.mean()) ** 2)
    stat = n * ess / np.sum((u - u.mean()) ** 2)
    return stat, stats.chi2.cdf(stat, p - 1)
""",
    },
    {
        "id": "ch06-reset",
        "kind": "numpy",
        "slip": "Reads the overall F of the larger model from fvalue.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
small = smf.ols("foodexp ~ income", data=homes).fit()
homes = homes.assign(f=small.fittedvalues / 1000)
larger = smf.ols("foodexp ~ income + I(f ** 2) + I(f ** 3)", data=homes).fit()
ch06_reset = larger.fvalue
""",
    },
    {
        "id": "ch06-reset",
        "kind": "statistics",
        "slip": "Adds powers of the residuals instead of the fitted values.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
small = smf.ols("foodexp ~ income", data=homes).fit()
homes = homes.assign(f=small.resid / 1000)
big = smf.ols("foodexp ~ income + I(f ** 2) + I(f ** 3)", data=homes).fit()
ch06_reset = ((small.ssr - big.ssr) / 2) / (big.ssr / (len(homes) - 4))
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "statistics",
        "slip": "Tests the response instead of the residuals.",
        "code": """\
from scipy import stats

days = exercise_data("ch06-jarque-bera")
ch06_jarque_bera = stats.jarque_bera(days["crsp"]).statistic
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "numpy",
        "slip": "Uses the pandas skew and kurt, which are corrected for bias.",
        "code": """\
import statsmodels.formula.api as smf

days = exercise_data("ch06-jarque-bera")
e = smf.ols("crsp ~ ge + ibm + mobil", days).fit().resid
ch06_jarque_bera = 300 * (e.skew() ** 2 / 6 + e.kurt() ** 2 / 24)
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "numpy",
        "slip": "Sums the rows of the hat matrix instead of taking its diagonal.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    H = X @ np.linalg.inv(X.T @ X) @ X.T
    lev = H.sum(axis=1)
    res = y - H @ y
    mse = (res @ res - res ** 2 / (1 - lev)) / (n - p - 1)
    return res / np.sqrt(mse * (1 - lev))
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "statistics",
        "slip": "Uses s from all the rows, giving the standardised residuals.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    H = X @ np.linalg.inv(X.T @ X) @ X.T
    lev = np.diag(H)
    resid = y - H @ y
    sigma2 = resid @ resid / (n - p)
    return resid / np.sqrt(sigma2 * (1 - lev))
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "statistics",
        "slip": "Divides by the number of predictors instead of the number of coefficients.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    leverage = np.diag(H)
    e = y - H @ y
    s2 = np.sum(e ** 2) / (n - p)
    return e ** 2 / ((p - 1) * s2) * leverage / (1 - leverage) ** 2
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "numpy",
        "slip": "Keeps the whole hat matrix in place of its diagonal, giving an n by n result.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    hii = H
    e = y - H @ y
    sigma2 = np.sum(e ** 2) / (n - p)
    return e ** 2 / (p * sigma2) * hii / (1 - hii) ** 2
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "reading",
        "slip": "Fits the model without the logarithms.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

homes = exercise_data("ch07-outlier-test")
result = smf.ols("foodexp ~ income", data=homes).fit()
t = result.get_influence().resid_studentized_external
n = len(homes)
quantile = stats.t.ppf(1 - 0.05 / (2 * n), n - 3)
ch07_outlier_test = (np.abs(t).max(), quantile)
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "numpy",
        "slip": "Takes the absolute value after the maximum instead of before it.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

homes = exercise_data("ch07-outlier-test")
model = smf.ols("np.log(foodexp) ~ np.log(income)", data=homes).fit()
t = model.get_influence().resid_studentized_external
n = len(homes)
mult = stats.t.ppf(1 - 0.05 / (2 * n), n - 3)
ch07_outlier_test = (abs(t.max()), mult)
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "reading",
        "slip": "Leaves the coefficient in points per dollar.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
fit = smf.ols("prestige ~ education + income", data=jobs).fit()
dfbetas = fit.get_influence().dfbetas[:, 2]
worst = np.argmax(np.abs(dfbetas))
rest = jobs.drop(jobs.index[worst])
refit = smf.ols("prestige ~ education + income", data=rest).fit()
ch07_one_coefficient = refit.params["income"]
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "numpy",
        "slip": "Drops the row without keeping the result, so the refit uses every row.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
ols_fit = smf.ols("prestige ~ education + income", data=jobs).fit()
dfbetas = ols_fit.get_influence().dfbetas[:, 2]
worst = np.argmax(np.abs(dfbetas))
jobs.drop(jobs.index[worst])
refit = smf.ols("prestige ~ education + income", data=jobs).fit()
ch07_one_coefficient = 1000 * refit.params["income"]
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "numpy",
        "slip": "Multiplies bread, meat and bread elementwise.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    residuals = y - X @ bread @ X.T @ y
    h = np.diag(X @ bread @ X.T)
    meat = X.T @ np.diag(residuals ** 2 / (1 - h) ** 2) @ X
    return np.sqrt(np.diag(bread * meat * bread))
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "statistics",
        "slip": (
            "Uses the residual variance from np.var for every row in place of its squared residual."
        ),
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    resid = y - X @ bread @ X.T @ y
    hii = np.diag(X @ bread @ X.T)
    meat = X.T @ np.diag(np.var(resid) / (1 - hii) ** 2) @ X
    return np.sqrt(np.diag(bread @ meat @ bread))
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "statistics",
        "slip": "Weights by the variance instead of its reciprocal.",
        "code": """\
import statsmodels.api as sm

homes = exercise_data("ch08-feasible-weights")
x, y = homes["income"].values, homes["foodexp"].values
resid = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(np.log(x), np.log(resid ** 2), 1)
variance = np.exp(np.polyval(g, np.log(x)))
ch08_feasible_weights = sm.WLS(y, sm.add_constant(x), weights=variance).fit().params[1]
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "numpy",
        "slip": "Passes 1 / variance to np.polyfit, which squares its weights.",
        "code": """\
homes = exercise_data("ch08-feasible-weights")
x, y = homes["income"].values, homes["foodexp"].values
e = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(np.log(x), np.log(e ** 2), 1)
variance = np.exp(np.polyval(g, np.log(x)))
ch08_feasible_weights = np.polyfit(x, y, 1, w=1 / variance)[0]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "statistics",
        "slip": "Resets the intercept column to ones after whitening.",
        "code": """\
def ch08_whiten(X, y, rho):
    Xs = X.astype(float)
    ys = y.astype(float)
    Xs[1:] = X[1:] - rho * X[:-1]
    ys[1:] = y[1:] - rho * y[:-1]
    Xs[0] *= np.sqrt(1 - rho ** 2)
    ys[0] *= np.sqrt(1 - rho ** 2)
    Xs[:, 0] = 1
    return np.linalg.lstsq(Xs, ys, rcond=None)[0]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "numpy",
        "slip": (
            "Transforms in place going forwards, so each row uses the already transformed one."
        ),
        "code": """\
def ch08_whiten(X, y, rho):
    Xs = X.astype(float)
    ys = y.astype(float)
    for i in range(1, len(y)):
        Xs[i] -= rho * Xs[i - 1]
        ys[i] -= rho * ys[i - 1]
    Xs[0] *= np.sqrt(1 - rho ** 2)
    ys[0] *= np.sqrt(1 - rho ** 2)
    return np.linalg.lstsq(Xs, ys, rcond=None)[0]
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "reading",
        "slip": "Re-estimates the scale at every step instead of keeping it fixed.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(1000):
        scale = np.median(np.abs(y - b)) / 0.6745
        u = (y - b) / scale
        w = c / np.maximum(np.abs(u), c)
        b = np.sum(w * y) / np.sum(w)
    return b
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "statistics",
        "slip": "Clips once round the median and averages, without iterating.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    mid = np.median(y)
    return np.clip(y, mid - c * scale, mid + c * scale).mean()
""",
    },
    {
        "id": "ch09-vif",
        "kind": "statistics",
        "slip": "Inverts the covariance matrix instead of the correlation matrix.",
        "code": """\
def ch09_vif(X):
    R = np.cov(X, rowvar=False)
    return np.diag(np.linalg.inv(R))
""",
    },
    {
        "id": "ch09-vif",
        "kind": "numpy",
        "slip": "Leaves out rowvar=False, so it correlates the rows.",
        "code": """\
def ch09_vif(X):
    R = np.corrcoef(X)
    return np.diag(np.linalg.inv(R))
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "numpy",
        "slip": "Assumes that eigvalsh puts the largest eigenvalue first.",
        "code": """\
def ch09_condition_indices(X):
    scaled = X / np.linalg.norm(X, axis=0)
    sv = np.sqrt(np.linalg.eigvalsh(scaled.T @ scaled))
    return sv[0] / sv
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "statistics",
        "slip": "Gives ratios of eigenvalues without the square root.",
        "code": """\
def ch09_condition_indices(X):
    scaled = X / np.linalg.norm(X, axis=0)
    sv = np.linalg.eigvalsh(scaled.T @ scaled)[::-1]
    return sv[0] / sv
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "statistics",
        "slip": "Divides by the VIF instead of its square root.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
model = smf.ols("prestige ~ education + income + women", data=jobs).fit()
r2 = smf.ols("income ~ education + women", data=jobs).fit().rsquared
vif = 1 / (1 - r2)
ch09_cost_of_overlap = model.bse["income"] / vif
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "numpy",
        "slip": "Takes the standard error at position 1, which belongs to education.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
model = smf.ols("prestige ~ education + income + women", data=jobs).fit()
r2 = smf.ols("income ~ education + women", data=jobs).fit().rsquared
vif = 1 / (1 - r2)
ch09_cost_of_overlap = model.bse.iloc[1] / np.sqrt(vif)
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "statistics",
        "slip": "Leaves out the determinant for the other predictors.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
dummies = pd.get_dummies(jobs["type"], drop_first=True).astype(float)
R = pd.concat([dummies, jobs[["education", "income"]]], axis=1).corr().values
det = np.linalg.det
gvif = det(R[:2, :2]) / det(R)
q = 2
ch09_factor_inflation = gvif ** (1 / (2 * q))
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "two",
        "slip": "Averages the dummies' ordinary VIFs for the GVIF, and takes q as 3.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
dummies = pd.get_dummies(jobs["type"], drop_first=True).astype(float)
R = pd.concat([dummies, jobs[["education", "income"]]], axis=1).corr().values
gvif = np.diag(np.linalg.inv(R))[:2].mean()
q = 3
ch09_factor_inflation = gvif ** (1 / (2 * q))
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "statistics",
        "slip": "Puts the unbiased variance inside the logarithm.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p)) / (tss / (n - 1))
    aic = n * np.log(rss / (n - p)) + 2 * p
    bic = n * np.log(rss / (n - p)) + p * np.log(n)
    return adj, aic, bic
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "two",
        "slip": "Turns the degrees-of-freedom ratio upside down, and doubles BIC's penalty.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - rss / tss * (n - p) / (n - 1)
    aic = n * np.log(rss / n) + 2 * p
    bic = n * np.log(rss / n) + 2 * p * np.log(n)
    return adj, aic, bic
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "statistics",
        "slip": "Estimates the variance from the small model.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
reduced = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = reduced.ssr / reduced.mse_resid - len(y) + 2 * 3
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "numpy",
        "slip": "Takes the statsmodels ess, the explained sum of squares, for the error sum.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
fit1 = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = fit1.ess / full.mse_resid - len(y) + 2 * 3
""",
    },
    {
        "id": "ch10-press",
        "kind": "numpy",
        "slip": "Makes the leverages a column, so the division broadcasts to an n by n matrix.",
        "code": """\
def ch10_press(X, y):
    H = X @ np.linalg.solve(X.T @ X, X.T)
    e = y - H @ y
    leverage = np.diag(H).reshape(-1, 1)
    return np.sum((e / (1 - leverage)) ** 2)
""",
    },
    {
        "id": "ch10-press",
        "kind": "reading",
        "slip": "Returns the mean instead of the sum.",
        "code": """\
def ch10_press(X, y):
    H = X @ np.linalg.solve(X.T @ X, X.T)
    resid = y - H @ y
    hii = np.diag(H)
    return np.mean((resid / (1 - hii)) ** 2)
""",
    },
    {
        "id": "ch10-forward",
        "kind": "numpy",
        "slip": "Appends the position among the remaining columns instead of the column number.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        design = np.column_stack([np.ones(n), X[:, cols]])
        res = y - design @ np.linalg.lstsq(design, y, rcond=None)[0]
        return n * np.log(res @ res / n) + 2 * (len(cols) + 1)
    chosen = []
    best = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= best:
            break
        best = min(scores)
        chosen.append(int(np.argmin(scores)))
    return chosen
""",
    },
    {
        "id": "ch10-forward",
        "kind": "statistics",
        "slip": "Fits every candidate model without the intercept.",
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        Xd = X[:, cols] if cols else np.ones((n, 1))
        res = y - Xd @ np.linalg.lstsq(Xd, y, rcond=None)[0]
        return n * np.log(res @ res / n) + 2 * (len(cols) + 1)
    chosen = []
    best = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= best:
            break
        best = min(scores)
        chosen.append(left[np.argmin(scores)])
    return chosen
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
        Xmat = np.column_stack([np.ones(n), X[:, cols]])
        residuals = y - Xmat @ np.linalg.lstsq(Xmat, y, rcond=None)[0]
        return np.log(residuals @ residuals / n) + 2 * (len(cols) + 1)
    chosen = []
    best = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= best:
            break
        best = min(scores)
        chosen.append(left[np.argmin(scores)])
    return chosen
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "statistics",
        "slip": "Averages the folds' mean errors, though the folds differ in size.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = np.zeros(len(y))
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        cors = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.argmax(np.abs(cors))
        slope, intercept = np.polyfit(X[train, j], y[train], 1)
        errors[test] = y[test] - (intercept + slope * X[test, j])
    return np.mean([np.mean(errors[fold == f] ** 2) for f in set(fold)])
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "statistics",
        "slip": "Picks the column using all the rows, including those held out.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = np.zeros(len(y))
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        cors = [np.corrcoef(col, y)[0, 1] for col in X.T]
        j = np.argmax(np.abs(cors))
        slope, intercept = np.polyfit(X[train, j], y[train], 1)
        errors[test] = y[test] - (intercept + slope * X[test, j])
    return np.mean(errors ** 2)
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "two",
        "slip": "Takes the lengths of the uncentred columns, and multiplies by them to go back.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    avg = X.mean(axis=0)
    lengths = np.linalg.norm(X, axis=0)
    Z = (X - avg) / lengths
    beta_hat = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ (y - y.mean()))
    slopes = beta_hat * lengths
    return np.r_[y.mean() - avg @ slopes, slopes]
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "statistics",
        "slip": "Returns the mean of y as the intercept.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    mu = X.mean(axis=0)
    lengths = np.sqrt(((X - mu) ** 2).sum(axis=0))
    Z = (X - mu) / lengths
    beta_hat = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ (y - y.mean()))
    slopes = beta_hat / lengths
    return np.r_[y.mean(), slopes]
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "statistics",
        "slip": "Uses the average leverage, which gives generalised cross-validation.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    H = Z @ np.linalg.inv(Z.T @ Z + penalty * np.eye(k)) @ Z.T
    e = y - y.mean() - H @ y
    lev = (np.trace(H) + 1) / n
    return np.mean((e / (1 - lev)) ** 2)
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "statistics",
        "slip": "Penalises the intercept along with the slopes.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    D = np.c_[np.ones(len(y)), Z]
    errs = []
    for i in range(len(y)):
        A, v = np.delete(D, i, axis=0), np.delete(y, i)
        b = np.linalg.solve(A.T @ A + penalty * np.eye(D.shape[1]), A.T @ v)
        errs.append((y[i] - D[i] @ b) ** 2)
    return np.mean(errs)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "numpy",
        "slip": "Uses the notebook variable lam in place of the argument penalty.",
        "code": """\
lam = 0.1

def ch11_ridge_vif(Z, penalty):
    R = Z.T @ Z
    A = np.linalg.inv(R + lam * np.eye(len(R)))
    return np.diag(A @ R @ A)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "statistics",
        "slip": "Gives the diagonal of the penalised inverse alone, without the sandwich.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    R = Z.T @ Z
    A = np.linalg.inv(R + penalty * np.eye(len(R)))
    return np.diag(A)
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "reading",
        "slip": "Counts the intercept.",
        "code": """\
careers = exercise_data("ch11-effective-df")
centred = careers - careers.mean()
Z = centred / np.sqrt((centred ** 2).sum())
sing = np.linalg.svd(Z.values, compute_uv=False)
ch11_effective_df = 1 + np.sum(sing ** 2 / (sing ** 2 + 0.1))
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "statistics",
        "slip": "Does not square the singular values.",
        "code": """\
careers = exercise_data("ch11-effective-df")
centred = careers - careers.mean()
Z = centred / np.sqrt((centred ** 2).sum())
sv = np.linalg.svd(Z.values, compute_uv=False)
ch11_effective_df = np.sum(sv / (sv + 0.1))
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "statistics",
        "slip": "Divides by 1 + penalty / 4, missing the 2 from differentiating the square.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        partial = y - Z @ new + Z[:, j] * new[j]
        u = Z[:, j] @ partial / n
        new[j] = np.sign(u) * max(abs(u) - penalty / 2, 0) / (1 + penalty / 4)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "statistics",
        "slip": "Uses the full residual without adding the slope's own part back.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        partial = y - Z @ new
        u = Z[:, j] @ partial / n
        new[j] = np.sign(u) * max(abs(u) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "two",
        "slip": "Thresholds at the whole penalty, and loses the sign.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        partial = y - Z @ new + Z[:, j] * new[j]
        u = Z[:, j] @ partial / n
        new[j] = max(abs(u) - penalty, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "numpy",
        "slip": "Uses the pandas std with its default divisor n - 1.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.drop(columns="target")
y = patients["target"] - patients["target"].mean()
Z = (X - X.mean()) / X.std()
ch12_first_to_enter = np.max(np.abs(Z.T @ y)) / len(y)
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "statistics",
        "slip": "Divides by 2n instead of n.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.drop(columns="target")
y = patients["target"] - patients["target"].mean()
Z = (X - X.mean()) / X.std(ddof=0)
ch12_first_to_enter = np.max(np.abs(Z.T @ y)) / (2 * len(y))
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "reading",
        "slip": "Takes the last qualifying penalty, as if the penalties were sorted.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    K = errors.shape[0]
    avg = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(K)
    best = np.argmin(avg)
    ok = avg <= avg[best] + se[best]
    return penalties[ok][-1]
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "numpy",
        "slip": "Does not index the standard errors, so each penalty is judged by its own.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    K = errors.shape[0]
    means = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(K)
    best = np.argmin(means)
    ok = means <= means[best] + se
    return np.max(penalties[ok])
""",
    },
    {
        "id": "ch12-pcr-slopes",
        "kind": "numpy",
        "slip": "Takes columns of the transposed matrix that svd returns as the directions.",
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    U, d, Vt = np.linalg.svd(Z, full_matrices=False)
    V = Vt[:, :count]
    scores = Z @ V
    gamma = np.linalg.lstsq(scores, y, rcond=None)[0]
    return V @ gamma
""",
    },
    {
        "id": "ch12-pcr-slopes",
        "kind": "statistics",
        "slip": (
            "Regresses on the unit-length components and never divides by the singular values."
        ),
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    U, d, Vt = np.linalg.svd(Z, full_matrices=False)
    V = Vt[:count].T
    scores = U[:, :count]
    gamma = np.linalg.lstsq(scores, y, rcond=None)[0]
    return V @ gamma
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "statistics",
        "slip": "Subtracts the number of responses instead of the number of coefficients.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.lstsq(X, Y, rcond=None)[0]
    res = Y - X @ B
    return B, res.T @ res / (n - Y.shape[1])
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "statistics",
        "slip": "Keeps only the residual variances, setting the covariances to zero.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.lstsq(X, Y, rcond=None)[0]
    res = Y - X @ B
    return B, np.diag((res ** 2).sum(axis=0)) / (n - p)
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "numpy",
        "slip": "Calls eigvalsh on a matrix that is not symmetric.",
        "code": """\
def ch13_four_statistics(H, E):
    eigs = np.linalg.eigvalsh(np.linalg.inv(E) @ H)
    wilks = np.prod(1 / (1 + eigs))
    pillai = np.sum(eigs / (1 + eigs))
    return wilks, pillai, eigs.sum(), eigs.max()
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "statistics",
        "slip": "Puts the determinant of H instead of E on top of Wilks's ratio.",
        "code": """\
def ch13_four_statistics(H, E):
    eigs = np.linalg.eigvals(np.linalg.inv(E) @ H).real
    wilks = np.linalg.det(H) / np.linalg.det(H + E)
    pillai = np.sum(eigs / (1 + eigs))
    return wilks, pillai, eigs.sum(), eigs.max()
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "numpy",
        "slip": "Takes the determinant of the elementwise ratio of the two matrices.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    def sscp(M):
        e = Y - M @ np.linalg.lstsq(M, Y, rcond=None)[0]
        return e.T @ e
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    wilks = np.linalg.det(sscp(X) / sscp(X0))
    return -(n - p - (m - q + 1) / 2) * np.log(wilks), m * q
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "statistics",
        "slip": "Gives q degrees of freedom instead of m times q.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    def sscp(M):
        e = Y - M @ np.linalg.lstsq(M, Y, rcond=None)[0]
        return e.T @ e
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    wilks = np.linalg.det(sscp(X)) / np.linalg.det(sscp(X0))
    return -(n - p - (m - q + 1) / 2) * np.log(wilks), q
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "statistics",
        "slip": "Shares the risk among the p coefficients instead of the m responses.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    C = np.linalg.inv(X.T @ X)
    e = Y - X @ C @ X.T @ Y
    sigma2 = np.sum(e ** 2, axis=0) / (n - p)
    mult = stats.t.ppf(1 - alpha / (2 * p), n - p)
    return mult * np.sqrt(sigma2 * (1 + x0 @ C @ x0))
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "numpy",
        "slip": "Sums the squared residuals without an axis, pooling all the responses.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    m = Y.shape[1]
    XtX_inv = np.linalg.inv(X.T @ X)
    res = Y - X @ XtX_inv @ X.T @ Y
    sigma2 = np.sum(res ** 2) / (n - p)
    cutoff = stats.t.ppf(1 - alpha / (2 * m), n - p)
    return cutoff * np.sqrt(sigma2 * (1 + x0 @ XtX_inv @ x0))
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "numpy",
        "slip": "Assumes that sm.OLS adds the intercept by itself.",
        "code": """\
import statsmodels.api as sm

men = exercise_data("ch13-parallel-slopes")
gap = men["Situps"] - men["Jumps"]
Xmat = men[["Weight", "Waist"]]
result = sm.OLS(gap, Xmat).fit()
ch13_parallel_slopes = result.ssr / np.sum((gap - gap.mean()) ** 2)
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "statistics",
        "slip": "Gives H / (E + H), which is Pillai's statistic, instead of E / (E + H).",
        "code": """\
import statsmodels.api as sm

men = exercise_data("ch13-parallel-slopes")
gap = men["Situps"] - men["Jumps"]
design = sm.add_constant(men[["Weight", "Waist"]])
ols_fit = sm.OLS(gap, design).fit()
ch13_parallel_slopes = ols_fit.ess / np.sum((gap - gap.mean()) ** 2)
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "numpy",
        "slip": (
            "Turns the comma into a point before removing the points, which loses the decimals."
        ),
        "code": """\
def ch14_read_numbers(cells):
    out = []
    for cell in cells:
        text = cell.strip().replace(",", ".").replace(".", "")
        if text.endswith("%"):
            out.append(float(text[:-1]) / 100)
        else:
            out.append(float(text))
    return np.array(out)
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "numpy",
        "slip": "Divides the whole column by 100 if any cell has a percent sign.",
        "code": """\
def ch14_read_numbers(cells):
    s = pd.Series(cells).str.strip()
    s = s.str.replace(".", "", regex=False).str.replace(",", ".", regex=False)
    values = s.str.rstrip("%").astype(float)
    if s.str.contains("%").any():
        values = values / 100
    return values.to_numpy()
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "statistics",
        "slip": "Does not centre y in the total sum of squares.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    rss = np.sum((y - fitted) ** 2)
    tss = np.sum(y ** 2)
    adj = 1 - (rss / (n - k - 1)) / (tss / (n - 1))
    rmse = np.sqrt(rss / n)
    aic = n * np.log(rss / n) + 2 * (k + 1)
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "numpy",
        "slip": "Uses np.linalg.norm for RSS without squaring it.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    rss = np.linalg.norm(y - fitted)
    tss = np.sum((y - np.mean(y)) ** 2)
    adj = 1 - (rss / (n - k - 1)) / (tss / (n - 1))
    rmse = np.sqrt(rss / n)
    aic = n * np.log(rss / n) + 2 * (k + 1)
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-percent",
        "kind": "two",
        "slip": "Leaves Years out of the model, and gives a fraction instead of a percentage.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-percent")
fit = smf.ols("np.log(Salary) ~ Hits", data=players).fit()
slope = fit.params["Hits"]
ch14_percent = np.exp(30 * slope) - 1
""",
    },
    {
        "id": "ch14-percent",
        "kind": "numpy",
        "slip": "Puts the minus 1 inside the brackets of np.exp.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-percent")
result = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
slope = result.params["Hits"]
ch14_percent = 100 * np.exp(30 * slope - 1)
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "statistics",
        "slip": "Divides by the larger model's RSS.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
fit1 = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
fit2 = smf.ols("np.log(Salary) ~ Hits + Years + I(Years ** 2)", data=players).fit()
ch14_size_of_a_curve = (fit1.ssr - fit2.ssr) / fit2.ssr
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "two",
        "slip": "Uses Salary without the logarithm, and gives the share that remains.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
fit1 = smf.ols("Salary ~ Hits + Years", data=players).fit()
fit2 = smf.ols("Salary ~ Hits + Years + I(Years ** 2)", data=players).fit()
ch14_size_of_a_curve = fit2.ssr / fit1.ssr
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "statistics",
        "slip": "Takes the corner entry for RSS instead of its square root.",
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = np.sqrt(abs(T[p, p]) / (n - p))
    return s * np.sqrt(np.sum(Rinv ** 2, axis=1))
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "statistics",
        "slip": "Forgets that the corner entry may be negative.",
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = T[p, p] / np.sqrt(n - p)
    return s * np.sqrt(np.sum(Rinv ** 2, axis=1))
""",
    },
    {
        "id": "ch15-merge",
        "kind": "statistics",
        "slip": "Adds the two chunks' own residual sums of squares.",
        "code": """\
def ch15_merge(first, second):
    T = np.linalg.qr(np.vstack([first, second]), mode="r")
    beta = np.linalg.solve(T[:-1, :-1], T[:-1, -1])
    return beta, first[-1, -1] ** 2 + second[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-merge",
        "kind": "numpy",
        "slip": "Reads the last row instead of the last column as the right-hand side.",
        "code": """\
def ch15_merge(first, second):
    T = np.linalg.qr(np.vstack([first, second]), mode="r")
    coefs = np.linalg.solve(T[:-1, :-1], T[-1, :-1])
    return coefs, T[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "numpy",
        "slip": "Calls lstsq on the raw times, whose default cut-off drops a singular value.",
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
    z = (t - t.mean()) / t.std()
    return np.polyfit(z, y, 1)[0]
""",
    },
    {
        "id": "ch15-condition",
        "kind": "numpy",
        "slip": "Writes year ^ 2, which is bitwise exclusive or, for the square.",
        "code": """\
lake = exercise_data("ch15-condition")
year = lake["year"].to_numpy()
Xmat = np.column_stack([np.ones(len(year)), year, year ^ 2])
unit = Xmat / np.linalg.norm(Xmat, axis=0)
ch15_condition = np.linalg.cond(unit)
""",
    },
    {
        "id": "ch15-condition",
        "kind": "numpy",
        "slip": "Scales the rows instead of the columns.",
        "code": """\
lake = exercise_data("ch15-condition")
year = lake["year"].to_numpy(dtype=float)
Xd = np.column_stack([np.ones(len(year)), year, year ** 2])
scaled = Xd / np.linalg.norm(Xd, axis=1, keepdims=True)
ch15_condition = np.linalg.cond(scaled)
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "two",
        "slip": "Regresses x on y, and returns the slope before the intercept.",
        "code": """\
from scipy import stats

def ch01_fit_line(x, y):
    res = stats.linregress(y, x)
    return res.slope, res.intercept
""",
    },
    {
        "id": "ch01-fit-line",
        "kind": "statistics",
        "slip": "Multiplies the correlation by sd(x)/sd(y) instead of sd(y)/sd(x).",
        "code": """\
def ch01_fit_line(x, y):
    r = np.corrcoef(x, y)[0, 1]
    m = r * np.std(x) / np.std(y)
    return np.mean(y) - m * np.mean(x), m
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "statistics",
        "slip": "Estimates the error variance with divisor n - 1 instead of n - 2.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    residuals = y - (intercept + slope * x)
    sigma2 = np.var(residuals, ddof=1)
    sxx = np.sum((x - x.mean()) ** 2)
    return np.sqrt(sigma2 / sxx)
""",
    },
    {
        "id": "ch01-slope-error",
        "kind": "numpy",
        "slip": "Leaves out the brackets round the fitted line, so slope times x is added.",
        "code": """\
def ch01_slope_error(x, y):
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    res = y - intercept + slope * x
    var_hat = np.sum(res ** 2) / (n - 2)
    sxx = np.sum((x - x.mean()) ** 2)
    return np.sqrt(var_hat / sxx)
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "statistics",
        "slip": "Gives the confidence interval for the mean instead of the prediction interval.",
        "code": """\
from scipy import stats

jobs = exercise_data("ch01-one-occupation")
x = jobs["education"]
y = jobs["prestige"]
n = len(jobs)
slope, intercept = np.polyfit(x, y, 1)
s = np.sqrt(((y - intercept - slope * x) ** 2).sum() / (n - 2))
sxx = ((x - x.mean()) ** 2).sum()
crit = stats.t.ppf(0.975, n - 2)
ch01_one_occupation = crit * s * np.sqrt(1 / n + (14 - x.mean()) ** 2 / sxx)
""",
    },
    {
        "id": "ch01-one-occupation",
        "kind": "reading",
        "slip": "Gives the full width of the interval instead of the half-width.",
        "code": """\
from scipy import stats

jobs = exercise_data("ch01-one-occupation")
x = jobs["education"]
y = jobs["prestige"]
n = len(jobs)
slope, intercept = np.polyfit(x, y, 1)
s = np.sqrt(((y - intercept - slope * x) ** 2).sum() / (n - 2))
sxx = ((x - x.mean()) ** 2).sum()
cutoff = stats.t.ppf(0.975, n - 2)
half = cutoff * s * np.sqrt(1 + 1 / n + (14 - x.mean()) ** 2 / sxx)
guess = intercept + slope * 14
ch01_one_occupation = (guess + half) - (guess - half)
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "statistics",
        "slip": "Divides the standard error by the root of n once more.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
result = stats.linregress(days["crsp"], days["ge"])
ch01_market_slope = (result.slope - 1) / (result.stderr / np.sqrt(len(days)))
""",
    },
    {
        "id": "ch01-market-slope",
        "kind": "statistics",
        "slip": "Tests a slope of 0 instead of 1.",
        "code": """\
from scipy import stats

days = exercise_data("ch01-market-slope")
fit = stats.linregress(days["crsp"], days["ge"])
ch01_market_slope = fit.slope / fit.stderr
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "statistics",
        "slip": "Fits a separate simple regression for each slope.",
        "code": """\
def ch02_coefficients(predictors, y):
    slopes = []
    for j in range(predictors.shape[1]):
        slopes.append(np.polyfit(predictors[:, j], y, 1)[0])
    b0 = y.mean() - predictors.mean(axis=0) @ slopes
    return np.array([b0] + slopes)
""",
    },
    {
        "id": "ch02-coefficients",
        "kind": "numpy",
        "slip": "Inverts X'X elementwise with ** -1.",
        "code": """\
def ch02_coefficients(predictors, y):
    ones = np.ones(len(y))
    X1 = np.column_stack([ones, predictors])
    beta_hat = (X1.T @ X1) ** -1 @ X1.T @ y
    return beta_hat
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "reading",
        "slip": "Adds a second column of ones, although X already has one.",
        "code": """\
def ch02_standard_errors(X, y):
    X1 = np.c_[np.ones(len(y)), X]
    G = np.linalg.pinv(X1.T @ X1)
    e = y - X1 @ G @ X1.T @ y
    return np.sqrt(np.diag(G) * (e @ e) / (len(y) - X1.shape[1]))
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "numpy",
        "slip": ("Returns the square root of the whole covariance matrix instead of its diagonal."),
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    XtX_inv = np.linalg.inv(X.T @ X)
    e = y - X @ XtX_inv @ X.T @ y
    s2 = e @ e / (n - p)
    return np.sqrt(s2 * XtX_inv)
""",
    },
    {
        "id": "ch02-standard-errors",
        "kind": "numpy",
        "slip": "Squares the sum of the residuals instead of summing their squares.",
        "code": """\
def ch02_standard_errors(X, y):
    n, p = X.shape
    XtX_inv = np.linalg.inv(X.T @ X)
    res = y - X @ XtX_inv @ X.T @ y
    var_hat = np.sum(res) ** 2 / (n - p)
    return np.sqrt(var_hat * np.diag(XtX_inv))
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "statistics",
        "slip": "Standardises the predictor but not the response.",
        "code": """\
import statsmodels.formula.api as smf

patients = exercise_data("ch02-standardised")
result = smf.ols("target ~ bmi + bp + age", data=patients).fit()
slope = result.params["bmi"]
ch02_standardised = slope * patients["bmi"].std()
""",
    },
    {
        "id": "ch02-standardised",
        "kind": "statistics",
        "slip": "Turns the ratio of standard deviations upside down.",
        "code": """\
import statsmodels.formula.api as smf

patients = exercise_data("ch02-standardised")
fit = smf.ols("target ~ bmi + bp + age", data=patients).fit()
slope = fit.params["bmi"]
ch02_standardised = slope * patients["target"].std() / patients["bmi"].std()
""",
    },
    {
        "id": "ch02-gap",
        "kind": "reading",
        "slip": "Fits the additive model, without the interaction.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
ols_fit = smf.ols("prestige ~ education + type", data=jobs).fit()
coef = ols_fit.params
ch02_gap = coef["type[T.wc]"]
""",
    },
    {
        "id": "ch02-gap",
        "kind": "numpy",
        "slip": "Uses np.diff on predictions ordered wc then bc, which gives bc minus wc.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch02-gap")
m = smf.ols("prestige ~ education * type", jobs).fit()
new = pd.DataFrame({"education": [10, 10], "type": ["wc", "bc"]})
ch02_gap = np.diff(m.predict(new))[0]
""",
    },
    {
        "id": "ch03-project",
        "kind": "statistics",
        "slip": "Inverts X'X, which fails when a column is repeated.",
        "code": """\
def ch03_project(X, y):
    H = X @ np.linalg.inv(X.T @ X) @ X.T
    return H @ y
""",
    },
    {
        "id": "ch03-project",
        "kind": "reading",
        "slip": "Adds an intercept although told not to.",
        "code": """\
def ch03_project(X, y):
    X = np.column_stack([np.ones(len(y)), X])
    beta_hat = np.linalg.lstsq(X, y, rcond=None)[0]
    return X @ beta_hat
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "numpy",
        "slip": "Multiplies slopes and means elementwise, so the intercept is an array.",
        "code": """\
def ch03_from_moments(mean, covariance):
    sxx = covariance[1:, 1:]
    sxy = covariance[1:, 0]
    slopes = np.linalg.solve(sxx, sxy)
    intercept = mean[0] - slopes * mean[1:]
    r2 = slopes @ sxy / covariance[0, 0]
    return intercept, slopes, r2
""",
    },
    {
        "id": "ch03-from-moments",
        "kind": "statistics",
        "slip": "Returns the unexplained share of the variance as R squared.",
        "code": """\
def ch03_from_moments(mean, covariance):
    sxx = covariance[1:, 1:]
    sxy = covariance[1:, 0]
    slopes = np.linalg.solve(sxx, sxy)
    intercept = mean[0] - slopes @ mean[1:]
    r2 = (covariance[0, 0] - slopes @ sxy) / covariance[0, 0]
    return intercept, slopes, r2
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "numpy",
        "slip": "Leaves the result of np.arccos in radians.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch03-adjusted-angle")
u = smf.ols("prestige ~ education", jobs).fit().resid
v = smf.ols("income ~ education", jobs).fit().resid
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.arccos(cosine)
""",
    },
    {
        "id": "ch03-adjusted-angle",
        "kind": "statistics",
        "slip": "Removes education by regressions without an intercept.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch03-adjusted-angle")
u = smf.ols("prestige ~ education - 1", jobs).fit().resid
v = smf.ols("income ~ education - 1", jobs).fit().resid
cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
ch03_adjusted_angle = np.degrees(np.arccos(cosine))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "statistics",
        "slip": "Leaves the group sizes out of the between-group sum of squares.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between = sum((np.mean(g) - grand) ** 2 for g in groups)
    within = sum(np.sum((g - np.mean(g)) ** 2) for g in groups)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-one-way",
        "kind": "numpy",
        "slip": "Multiplies np.var, whose divisor is the group size, by the size less one.",
        "code": """\
def ch04_one_way(groups):
    everything = np.concatenate(groups)
    n, k = len(everything), len(groups)
    grand = everything.mean()
    between = sum(len(g) * (np.mean(g) - grand) ** 2 for g in groups)
    within = sum((len(g) - 1) * np.var(g) for g in groups)
    return (between / (k - 1)) / (within / (n - k))
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "two",
        "slip": (
            "Does not divide the extra sum of squares by q, and swaps the degrees of freedom."
        ),
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        coefs = np.linalg.lstsq(M, y, rcond=None)[0]
        return np.sum((y - M @ coefs) ** 2)
    q = X.shape[1] - X0.shape[1]
    dof = len(y) - X.shape[1]
    F = (rss(X0) - rss(X)) / (rss(X) / dof)
    return F, stats.f.sf(F, dof, q)
""",
    },
    {
        "id": "ch04-partial-f",
        "kind": "statistics",
        "slip": "Doubles the p-value as if the F test were two-sided.",
        "code": """\
from scipy import stats

def ch04_partial_f(X0, X, y):
    def rss(M):
        bhat = np.linalg.lstsq(M, y, rcond=None)[0]
        return np.sum((y - M @ bhat) ** 2)
    q = X.shape[1] - X0.shape[1]
    dof = len(y) - X.shape[1]
    F = ((rss(X0) - rss(X)) / q) / (rss(X) / dof)
    return F, 2 * stats.f.sf(F, q, dof)
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Appends the constraints as ordinary rows of data, so they hold only roughly.",
        "code": """\
def ch04_restricted(X, y, L, c):
    bigX = np.vstack([X, L])
    bigy = np.concatenate([y, c])
    return np.linalg.lstsq(bigX, bigy, rcond=None)[0]
""",
    },
    {
        "id": "ch04-restricted",
        "kind": "statistics",
        "slip": "Adds the correction instead of subtracting it.",
        "code": """\
def ch04_restricted(X, y, L, c):
    G = np.linalg.inv(X.T @ X)
    bhat = G @ X.T @ y
    gap = L @ bhat - c
    return bhat + G @ L.T @ np.linalg.solve(L @ G @ L.T, gap)
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "numpy",
        "slip": (
            "Takes row 1 of the table by position, which is Litter since the intercept is row 0."
        ),
        "code": """\
import statsmodels.api as sm
import statsmodels.formula.api as smf

rats = exercise_data("ch04-foster-mothers")
fit = smf.ols("Wt ~ C(Litter, Sum) * C(Mother, Sum)", data=rats).fit()
table = sm.stats.anova_lm(fit, typ=3)
ch04_foster_mothers = table["F"].iloc[1]
""",
    },
    {
        "id": "ch04-foster-mothers",
        "kind": "statistics",
        "slip": ("Uses type III sums of squares with treatment coding, which tests litter A only."),
        "code": """\
import statsmodels.api as sm
import statsmodels.formula.api as smf

rats = exercise_data("ch04-foster-mothers")
model = smf.ols("Wt ~ C(Litter) * C(Mother)", data=rats).fit()
table = sm.stats.anova_lm(model, typ=3)
ch04_foster_mothers = table.loc["C(Mother)", "F"]
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "numpy",
        "slip": (
            "Puts the restrictions on positions 0 and 1, though the intercept is at position 0."
        ),
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
model = smf.ols("prestige ~ income + education", data=jobs).fit()
L = np.array([[1, -1, 0], [1, 1, 0]])
gap = L @ model.params.values - np.array([0, 1])
V = L @ model.cov_params().values @ L.T
ch04_two_restrictions = gap @ np.linalg.inv(V) @ gap / 2
""",
    },
    {
        "id": "ch04-two-restrictions",
        "kind": "statistics",
        "slip": "Averages the two squared t statistics, ignoring their covariance.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch04-two-restrictions")
result = smf.ols("prestige ~ income + education", data=jobs).fit()
L = np.array([[0, 1, -1], [0, 1, 1]])
gap = L @ result.params.values - np.array([0, 1])
V = L @ result.cov_params().values @ L.T
ch04_two_restrictions = np.mean(gap ** 2 / np.diag(V))
""",
    },
    {
        "id": "ch05-combination",
        "kind": "statistics",
        "slip": "Uses the one-sided t quantile.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    n, p = X.shape
    XtX_inv = np.linalg.inv(X.T @ X)
    coefs = XtX_inv @ X.T @ y
    s2 = np.sum((y - X @ coefs) ** 2) / (n - p)
    se = np.sqrt(s2 * (a @ XtX_inv @ a))
    mult = stats.t.ppf(1 - alpha, n - p)
    return a @ coefs - mult * se, a @ coefs + mult * se
""",
    },
    {
        "id": "ch05-combination",
        "kind": "two",
        "slip": "Adds 1 as for a prediction interval, and uses the normal quantile.",
        "code": """\
from scipy import stats

def ch05_combination(X, y, a, alpha):
    n, p = X.shape
    xtx_inv = np.linalg.inv(X.T @ X)
    beta = xtx_inv @ X.T @ y
    mse = np.sum((y - X @ beta) ** 2) / (n - p)
    se = np.sqrt(mse * (1 + a @ xtx_inv @ a))
    crit = stats.norm.ppf(1 - alpha / 2)
    return a @ beta - crit * se, a @ beta + crit * se
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "two",
        "slip": (
            "Uses a one-sided Bonferroni quantile, and the number of columns as the dimension."
        ),
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = A.shape[0]
    d = A.shape[1]
    bonf = stats.t.ppf(1 - alpha / m, df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-multipliers",
        "kind": "statistics",
        "slip": "Uses the number of rows instead of the rank for Scheffe's multiplier.",
        "code": """\
from scipy import stats

def ch05_multipliers(A, df, alpha):
    m = A.shape[0]
    d = len(A)
    bonf = stats.t.ppf(1 - alpha / (2 * m), df)
    scheffe = np.sqrt(d * stats.f.ppf(1 - alpha, d, df))
    return bonf, scheffe
""",
    },
    {
        "id": "ch05-reach",
        "kind": "numpy",
        "slip": "Divides by argmax, the position of the largest leverage, instead of its value.",
        "code": """\
def ch05_reach(Z, z):
    X1 = np.column_stack([np.ones(len(Z)), Z])
    x0 = np.concatenate([[1], z])
    C = np.linalg.inv(X1.T @ X1)
    lev = np.diag(X1 @ C @ X1.T)
    return (x0 @ C @ x0) / lev.argmax()
""",
    },
    {
        "id": "ch05-reach",
        "kind": "statistics",
        "slip": "Centres the predictors but leaves the 1/n out of both leverages.",
        "code": """\
def ch05_reach(Z, z):
    centre = Z.mean(axis=0)
    D = Z - centre
    G = np.linalg.inv(D.T @ D)
    h0 = (z - centre) @ G @ (z - centre)
    return h0 / np.max(np.diag(D @ G @ D.T))
""",
    },
    {
        "id": "ch05-band",
        "kind": "reading",
        "slip": (
            "Gives the upper limit of the band rather than its distance above the fitted value."
        ),
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

jobs = exercise_data("ch05-band")
result = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ result.cov_params().values @ x0)
crit = np.sqrt(3 * stats.f.ppf(0.95, 3, 27))
ch05_band = x0 @ result.params.values + crit * se
""",
    },
    {
        "id": "ch05-band",
        "kind": "statistics",
        "slip": "Uses the pointwise t multiplier.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

jobs = exercise_data("ch05-band")
model = smf.ols("prestige ~ income + education", data=jobs).fit()
x0 = np.array([1, 50, 60])
se = np.sqrt(x0 @ model.cov_params().values @ x0)
cutoff = stats.t.ppf(0.975, 27)
ch05_band = cutoff * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Uses Bonferroni for six pairwise comparisons instead of Scheffe.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

rats = exercise_data("ch05-after-looking")
result = smf.ols("Wt ~ Mother", data=rats).fit()
sizes = rats["Mother"].value_counts()
se = np.sqrt(result.scale * (1 / sizes["B"] + 0.25 / sizes["I"] + 0.25 / sizes["J"]))
cutoff = stats.t.ppf(1 - 0.05 / 12, 46)
ch05_after_looking = cutoff * se
""",
    },
    {
        "id": "ch05-after-looking",
        "kind": "statistics",
        "slip": "Uses dimension 4, all combinations of the means, instead of 3 for contrasts.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

rats = exercise_data("ch05-after-looking")
fit = smf.ols("Wt ~ Mother", data=rats).fit()
sizes = rats["Mother"].value_counts()
se = np.sqrt(fit.scale * (1 / sizes["B"] + 0.25 / sizes["I"] + 0.25 / sizes["J"]))
crit = np.sqrt(4 * stats.f.ppf(0.95, 4, 46))
ch05_after_looking = crit * se
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": "Uses np.roll, which adds a difference between the first and last residuals.",
        "code": """\
def ch06_durbin_watson(e):
    steps = e - np.roll(e, 1)
    return np.sum(steps ** 2) / np.sum(e ** 2)
""",
    },
    {
        "id": "ch06-durbin-watson",
        "kind": "numpy",
        "slip": (
            "Accumulates both sums in a loop from 1, so the denominator misses the first residual."
        ),
        "code": """\
def ch06_durbin_watson(e):
    num = den = 0
    for i in range(1, len(e)):
        num += (e[i] - e[i - 1]) ** 2
        den += e[i] ** 2
    return num / den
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
    residuals = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
    u = residuals ** 2
    u_hat = X @ np.linalg.lstsq(X, u, rcond=None)[0]
    ess = np.sum((u_hat - u.mean()) ** 2)
    stat = n * ess / np.sum((u - u.mean()) ** 2)
    return stat, stats.chi2.sf(stat, p)
""",
    },
    {
        "id": "ch06-breusch-pagan",
        "kind": "numpy",
        "slip": "Calls chi2.pdf instead of the upper tail.",
        "code": """\
from scipy import stats

def ch06_breusch_pagan(X, y):
    n, p = X.shape
    resid = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
    u = resid ** 2
    u_hat = X @ np.linalg.lstsq(X, u, rcond=None)[0]
    ess = np.sum((u_hat - u.mean()) ** 2)
    stat = n * ess / np.sum((u - u.mean()) ** 2)
    return stat, stats.chi2.pdf(stat, p - 1)
""",
    },
    {
        "id": "ch06-reset",
        "kind": "statistics",
        "slip": "Uses the smaller model's residual degrees of freedom.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
reduced = smf.ols("foodexp ~ income", data=homes).fit()
homes = homes.assign(f=reduced.fittedvalues / 1000)
big = smf.ols("foodexp ~ income + I(f ** 2) + I(f ** 3)", data=homes).fit()
ch06_reset = ((reduced.ssr - big.ssr) / 2) / (big.ssr / (len(homes) - 2))
""",
    },
    {
        "id": "ch06-reset",
        "kind": "reading",
        "slip": "Adds only the square of the fitted values.",
        "code": """\
import statsmodels.formula.api as smf

homes = exercise_data("ch06-reset")
m0 = smf.ols("foodexp ~ income", data=homes).fit()
homes = homes.assign(f=m0.fittedvalues / 1000)
m1 = smf.ols("foodexp ~ income + I(f ** 2)", data=homes).fit()
ch06_reset = ((m0.ssr - m1.ssr) / 1) / (m1.ssr / (len(homes) - 3))
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "numpy",
        "slip": "Subtracts 3 from scipy's kurtosis, which is already the excess.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

days = exercise_data("ch06-jarque-bera")
residuals = smf.ols("crsp ~ ge + ibm + mobil", data=days).fit().resid
m2 = np.mean(residuals ** 2)
skew = np.mean(residuals ** 3) / m2 ** 1.5
kurt = stats.kurtosis(residuals)
ch06_jarque_bera = len(residuals) / 6 * (skew ** 2 + (kurt - 3) ** 2 / 4)
""",
    },
    {
        "id": "ch06-jarque-bera",
        "kind": "two",
        "slip": (
            "Uses the variance with divisor n - 1, and does not subtract 3 from the kurtosis."
        ),
        "code": """\
import statsmodels.formula.api as smf

days = exercise_data("ch06-jarque-bera")
resid = smf.ols("crsp ~ ge + ibm + mobil", data=days).fit().resid
m2 = resid.var()
skew = np.mean(resid ** 3) / m2 ** 1.5
kurt = np.mean(resid ** 4) / m2 ** 2
ch06_jarque_bera = len(resid) / 6 * (skew ** 2 + kurt ** 2 / 4)
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "statistics",
        "slip": "Removes only the squared residual from RSS, without dividing it by 1 - h.",
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    H = X @ np.linalg.inv(X.T @ X) @ X.T
    lev = np.diag(H)
    resid = y - H @ y
    sigma2 = (resid @ resid - resid ** 2) / (n - p - 1)
    return resid / np.sqrt(sigma2 * (1 - lev))
""",
    },
    {
        "id": "ch07-studentised",
        "kind": "two",
        "slip": (
            "Divides by n - p for the deleted variance, and leaves 1 - h outside the square root."
        ),
        "code": """\
def ch07_studentised(X, y):
    n, p = X.shape
    H = X @ np.linalg.inv(X.T @ X) @ X.T
    lev = np.diag(H)
    e = y - H @ y
    sigma2 = (e @ e - e ** 2 / (1 - lev)) / (n - p)
    return e / (np.sqrt(sigma2) * (1 - lev))
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "statistics",
        "slip": "Does not square 1 - h while using raw residuals.",
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    lev = np.diag(H)
    residuals = y - H @ y
    var_hat = np.sum(residuals ** 2) / (n - p)
    return residuals ** 2 / (p * var_hat) * lev / (1 - lev)
""",
    },
    {
        "id": "ch07-cooks-distance",
        "kind": "numpy",
        "slip": (
            "Omits the brackets round p times the variance, so it multiplies by the variance."
        ),
        "code": """\
def ch07_cooks_distance(X, y):
    n, p = X.shape
    H = X @ np.linalg.pinv(X)
    lev = np.diag(H)
    residuals = y - H @ y
    var_hat = np.sum(residuals ** 2) / (n - p)
    return residuals ** 2 / p * var_hat * lev / (1 - lev) ** 2
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "statistics",
        "slip": "Uses n - p degrees of freedom instead of n - p - 1.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

homes = exercise_data("ch07-outlier-test")
fit = smf.ols("np.log(foodexp) ~ np.log(income)", data=homes).fit()
t = fit.get_influence().resid_studentized_external
n = len(homes)
cutoff = stats.t.ppf(1 - 0.05 / (2 * n), n - 2)
ch07_outlier_test = (np.abs(t).max(), cutoff)
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "two",
        "slip": "Uses internally studentised residuals and a one-sided cut-off.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

homes = exercise_data("ch07-outlier-test")
fit = smf.ols("np.log(foodexp) ~ np.log(income)", data=homes).fit()
t = fit.get_influence().resid_studentized_internal
n = len(homes)
crit = stats.t.ppf(1 - 0.05 / n, n - 3)
ch07_outlier_test = (np.abs(t).max(), crit)
""",
    },
    {
        "id": "ch07-outlier-test",
        "kind": "statistics",
        "slip": "Makes no Bonferroni adjustment.",
        "code": """\
import statsmodels.formula.api as smf
from scipy import stats

homes = exercise_data("ch07-outlier-test")
ols_fit = smf.ols("np.log(foodexp) ~ np.log(income)", data=homes).fit()
t = ols_fit.get_influence().resid_studentized_external
n = len(homes)
cutoff = stats.t.ppf(0.975, n - 3)
ch07_outlier_test = (np.abs(t).max(), cutoff)
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "numpy",
        "slip": "Uses the position from argmax as an index label when dropping the row.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
result = smf.ols("prestige ~ education + income", data=jobs).fit()
dfbetas = result.get_influence().dfbetas[:, 2]
worst = np.argmax(np.abs(dfbetas))
rest = jobs[jobs.index != worst]
refit = smf.ols("prestige ~ education + income", data=rest).fit()
ch07_one_coefficient = 1000 * refit.params["income"]
""",
    },
    {
        "id": "ch07-one-coefficient",
        "kind": "statistics",
        "slip": "Adds DFBETA to the coefficient instead of subtracting it.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch07-one-coefficient")
m = smf.ols("prestige ~ education + income", jobs).fit()
infl = m.get_influence()
i = abs(infl.dfbetas[:, 2]).argmax()
ch07_one_coefficient = (m.params["income"] + infl.dfbeta[i, 2]) * 1000
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "statistics",
        "slip": "Divides by 1 - h only once, which is HC2.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    residuals = y - X @ bread @ X.T @ y
    h = np.diag(X @ bread @ X.T)
    meat = X.T @ np.diag(residuals ** 2 / (1 - h)) @ X
    return np.sqrt(np.diag(bread @ meat @ bread))
""",
    },
    {
        "id": "ch08-sandwich",
        "kind": "two",
        "slip": "Makes no leverage correction and returns variances instead of standard errors.",
        "code": """\
def ch08_sandwich(X, y):
    bread = np.linalg.inv(X.T @ X)
    res = y - X @ bread @ X.T @ y
    meat = X.T @ np.diag(res ** 2) @ X
    return np.diag(bread @ meat @ bread)
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "reading",
        "slip": "Models the log variance on income instead of log income.",
        "code": """\
import statsmodels.api as sm

homes = exercise_data("ch08-feasible-weights")
x, y = homes["income"].values, homes["foodexp"].values
res = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(x, np.log(res ** 2), 1)
variance = np.exp(np.polyval(g, x))
ch08_feasible_weights = sm.WLS(y, sm.add_constant(x), weights=1 / variance).fit().params[1]
""",
    },
    {
        "id": "ch08-feasible-weights",
        "kind": "statistics",
        "slip": "Does not exponentiate the fitted log variances.",
        "code": """\
import statsmodels.api as sm

homes = exercise_data("ch08-feasible-weights")
x, y = homes["income"].values, homes["foodexp"].values
res = y - np.polyval(np.polyfit(x, y, 1), x)
g = np.polyfit(np.log(x), np.log(res ** 2), 1)
variance = np.polyval(g, np.log(x))
ch08_feasible_weights = sm.WLS(y, sm.add_constant(x), weights=1 / variance).fit().params[1]
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "statistics",
        "slip": "Weights by the AR(1) correlation matrix instead of its inverse.",
        "code": """\
def ch08_whiten(X, y, rho):
    i = np.arange(len(y))
    V = rho ** np.abs(i[:, None] - i)
    return np.linalg.solve(X.T @ V @ X, X.T @ V @ y)
""",
    },
    {
        "id": "ch08-whiten",
        "kind": "reading",
        "slip": "Drops the first row instead of using all n.",
        "code": """\
def ch08_whiten(X, y, rho):
    newX = X[1:] - rho * X[:-1]
    newy = y[1:] - rho * y[:-1]
    return np.linalg.solve(newX.T @ newX, newX.T @ newy)
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "numpy",
        "slip": (
            "Takes np.mean of the weighted values, dividing by n instead of the total weight."
        ),
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(1000):
        u = (y - b) / scale
        w = c / np.maximum(np.abs(u), c)
        b = np.mean(w * y)
    return b
""",
    },
    {
        "id": "ch08-huber-centre",
        "kind": "statistics",
        "slip": "Leaves out the absolute value, so only high values are downweighted.",
        "code": """\
def ch08_huber_centre(y, scale, c):
    b = np.median(y)
    for _ in range(1000):
        u = (y - b) / scale
        w = c / np.maximum(u, c)
        b = np.sum(w * y) / np.sum(w)
    return b
""",
    },
    {
        "id": "ch09-vif",
        "kind": "statistics",
        "slip": "Runs the auxiliary regressions without an intercept.",
        "code": """\
def ch09_vif(X):
    out = []
    for j in range(X.shape[1]):
        col, rest = X[:, j], np.delete(X, j, axis=1)
        e = col - rest @ np.linalg.lstsq(rest, col, rcond=None)[0]
        r2 = 1 - e @ e / np.sum((col - col.mean()) ** 2)
        out.append(1 / (1 - r2))
    return np.array(out)
""",
    },
    {
        "id": "ch09-vif",
        "kind": "statistics",
        "slip": "Squares R squared again in 1 / (1 - R squared).",
        "code": """\
def ch09_vif(X):
    vifs = np.zeros(X.shape[1])
    for j in range(len(vifs)):
        others = np.c_[np.ones(len(X)), np.delete(X, j, 1)]
        pred = others @ np.linalg.lstsq(others, X[:, j], rcond=None)[0]
        r = np.var(pred) / np.var(X[:, j])
        vifs[j] = 1 / (1 - r ** 2)
    return vifs
""",
    },
    {
        "id": "ch09-condition-indices",
        "kind": "numpy",
        "slip": "Leaves out axis=0, so the whole matrix is divided by one norm.",
        "code": """\
def ch09_condition_indices(X):
    unit = X / np.linalg.norm(X)
    d = np.linalg.svd(unit, compute_uv=False)
    return d[0] / d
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
        "kind": "numpy",
        "slip": "Computes the sum of squares of income as n times the pandas variance.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
m = smf.ols("prestige ~ education + income + women", jobs).fit()
ch09_cost_of_overlap = np.sqrt(m.scale / (len(jobs) * jobs.income.var()))
""",
    },
    {
        "id": "ch09-cost-of-overlap",
        "kind": "statistics",
        "slip": "Gives the standard error from the simple regression, which changes s.",
        "code": """\
import statsmodels.formula.api as smf

jobs = exercise_data("ch09-cost-of-overlap")
ch09_cost_of_overlap = smf.ols("prestige ~ income", jobs).fit().bse["income"]
""",
    },
    {
        "id": "ch09-factor-inflation",
        "kind": "statistics",
        "slip": "Takes q as the number of levels instead of the number of dummies.",
        "code": """\
jobs = exercise_data("ch09-factor-inflation")
dummies = pd.get_dummies(jobs["type"], drop_first=True).astype(float)
R = pd.concat([dummies, jobs[["education", "income"]]], axis=1).corr().values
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
dummies = pd.get_dummies(jobs["type"], drop_first=True).astype(float)
R = pd.concat([dummies, jobs[["education", "income"]]], axis=1).corr().values
det = np.linalg.det
gvif = det(R[:2, :2]) * det(R[2:, 2:]) / det(R)
q = 2
ch09_factor_inflation = gvif ** (1 / 2 * q)
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "numpy",
        "slip": "Uses np.log10 for the natural logarithm.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p)) / (tss / (n - 1))
    aic = n * np.log10(rss / n) + 2 * p
    bic = n * np.log10(rss / n) + p * np.log10(n)
    return adj, aic, bic
""",
    },
    {
        "id": "ch10-three-scores",
        "kind": "reading",
        "slip": "Takes p to exclude the intercept.",
        "code": """\
def ch10_three_scores(rss, tss, n, p):
    adj = 1 - (rss / (n - p - 1)) / (tss / (n - 1))
    aic = n * np.log(rss / n) + 2 * (p + 1)
    bic = n * np.log(rss / n) + (p + 1) * np.log(n)
    return adj, aic, bic
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "two",
        "slip": "Fits the full model without an intercept, and divides its RSS by n.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, patients.drop(columns="target")).fit()
small = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = small.ssr / (full.ssr / len(y)) - len(y) + 2 * 3
""",
    },
    {
        "id": "ch10-mallows-cp",
        "kind": "statistics",
        "slip": "Does not count the intercept in p.",
        "code": """\
import statsmodels.api as sm

patients = exercise_data("ch10-mallows-cp")
y = patients["target"]
full = sm.OLS(y, sm.add_constant(patients.drop(columns="target"))).fit()
fit1 = sm.OLS(y, sm.add_constant(patients[["bmi", "bp"]])).fit()
ch10_mallows_cp = fit1.ssr / full.mse_resid - len(y) + 2 * 2
""",
    },
    {
        "id": "ch10-press",
        "kind": "numpy",
        "slip": "Calls np.delete without an axis, which flattens X.",
        "code": """\
def ch10_press(X, y):
    total = 0
    for i in range(len(y)):
        b = np.linalg.lstsq(np.delete(X, i), np.delete(y, i), rcond=None)[0]
        total += (y[i] - X[i] @ b) ** 2
    return total
""",
    },
    {
        "id": "ch10-press",
        "kind": "statistics",
        "slip": "Divides the squared residual by 1 - h without squaring that.",
        "code": """\
def ch10_press(X, y):
    H = X @ np.linalg.solve(X.T @ X, X.T)
    e = y - H @ y
    lev = np.diag(H)
    return np.sum(e ** 2 / (1 - lev))
""",
    },
    {
        "id": "ch10-forward",
        "kind": "statistics",
        "slip": ("Never updates the best AIC, so every step is compared with the intercept alone."),
        "code": """\
def ch10_forward(X, y):
    n, k = X.shape
    def aic(cols):
        Xd = np.column_stack([np.ones(n), X[:, cols]])
        e = y - Xd @ np.linalg.lstsq(Xd, y, rcond=None)[0]
        return n * np.log(e @ e / n) + 2 * (len(cols) + 1)
    chosen = []
    best = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= best:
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
        Xd = np.column_stack([np.ones(n), X[:, cols]])
        res = y - Xd @ np.linalg.lstsq(Xd, y, rcond=None)[0]
        return n * np.log(res @ res / n) + 2 * (len(cols) + 1)
    chosen = []
    best = aic([])
    while len(chosen) < k:
        left = [j for j in range(k) if j not in chosen]
        scores = [aic(chosen + [j]) for j in left]
        if min(scores) >= best:
            break
        best = min(scores)
        chosen.append(left[np.argmin(scores)])
    return sorted(chosen)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "numpy",
        "slip": "Loops over range(fold.max()), which misses the last fold.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = np.zeros(len(y))
    for f in range(int(fold.max())):
        test = fold == f
        train = ~test
        cors = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.argmax(np.abs(cors))
        slope, intercept = np.polyfit(X[train, j], y[train], 1)
        errors[test] = y[test] - (intercept + slope * X[test, j])
    return np.mean(errors ** 2)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "numpy",
        "slip": "Unpacks np.polyfit as intercept then slope.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = np.zeros(len(y))
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        cors = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.argmax(np.abs(cors))
        intercept, slope = np.polyfit(X[train, j], y[train], 1)
        errors[test] = y[test] - (intercept + slope * X[test, j])
    return np.mean(errors ** 2)
""",
    },
    {
        "id": "ch10-honest-folds",
        "kind": "reading",
        "slip": "Picks the largest signed correlation.",
        "code": """\
def ch10_honest_folds(X, y, fold):
    errors = np.zeros(len(y))
    for f in np.unique(fold):
        test = fold == f
        train = ~test
        cors = [np.corrcoef(col[train], y[train])[0, 1] for col in X.T]
        j = np.argmax(cors)
        slope, intercept = np.polyfit(X[train, j], y[train], 1)
        errors[test] = y[test] - (intercept + slope * X[test, j])
    return np.mean(errors ** 2)
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "statistics",
        "slip": "Scales to unit standard deviation instead of unit length.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    avg = X.mean(axis=0)
    lengths = X.std(axis=0)
    Z = (X - avg) / lengths
    beta_hat = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ (y - y.mean()))
    slopes = beta_hat / lengths
    return np.r_[y.mean() - avg @ slopes, slopes]
""",
    },
    {
        "id": "ch11-ridge-fit",
        "kind": "numpy",
        "slip": "Adds the penalty to every entry of Z'Z instead of the diagonal.",
        "code": """\
def ch11_ridge_fit(X, y, penalty):
    mu = X.mean(axis=0)
    lengths = np.sqrt(((X - mu) ** 2).sum(axis=0))
    Z = (X - mu) / lengths
    coefs = np.linalg.solve(Z.T @ Z + penalty, Z.T @ (y - y.mean()))
    slopes = coefs / lengths
    return np.r_[y.mean() - mu @ slopes, slopes]
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "statistics",
        "slip": "Leaves the intercept's 1/n out of the leverages.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    H = Z @ np.linalg.inv(Z.T @ Z + penalty * np.eye(k)) @ Z.T
    residuals = y - y.mean() - H @ y
    hii = np.diag(H)
    return np.mean((residuals / (1 - hii)) ** 2)
""",
    },
    {
        "id": "ch11-leave-one-out",
        "kind": "numpy",
        "slip": "Uses np.ones(k) for the identity, which adds the penalty to every entry.",
        "code": """\
def ch11_leave_one_out(Z, y, penalty):
    n, k = Z.shape
    H = Z @ np.linalg.inv(Z.T @ Z + penalty * np.ones(k)) @ Z.T
    e = y - y.mean() - H @ y
    h = np.diag(H) + 1 / n
    return np.mean((e / (1 - h)) ** 2)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "numpy",
        "slip": "Multiplies the three matrices elementwise.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    R = Z.T @ Z
    A = np.linalg.inv(R + penalty * np.eye(len(R)))
    return np.diag(A * R * A)
""",
    },
    {
        "id": "ch11-ridge-vif",
        "kind": "statistics",
        "slip": "Gives the variances along the principal axes instead of those of the slopes.",
        "code": """\
def ch11_ridge_vif(Z, penalty):
    d = np.linalg.svd(Z, compute_uv=False)
    return d ** 2 / (d ** 2 + penalty) ** 2
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "two",
        "slip": "Scales to unit variance and sums the squared shrinkage factors.",
        "code": """\
careers = exercise_data("ch11-effective-df")
centred = careers - careers.mean()
Z = centred / careers.std()
sv = np.linalg.svd(Z.values, compute_uv=False)
ch11_effective_df = np.sum((sv ** 2 / (sv ** 2 + 0.1)) ** 2)
""",
    },
    {
        "id": "ch11-effective-df",
        "kind": "numpy",
        "slip": "Converts to NumPy but sums without an axis, so all columns share one length.",
        "code": """\
careers = exercise_data("ch11-effective-df")
centred = (careers - careers.mean()).to_numpy()
Z = centred / np.sqrt((centred ** 2).sum())
sv = np.linalg.svd(Z, compute_uv=False)
ch11_effective_df = np.sum(sv ** 2 / (sv ** 2 + 0.1))
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "numpy",
        "slip": ("Computes every partial residual from the starting slopes, not the updated copy."),
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        partial = y - Z @ b + Z[:, j] * b[j]
        u = Z[:, j] @ partial / n
        new[j] = np.sign(u) * max(abs(u) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-one-cycle",
        "kind": "numpy",
        "slip": "Calls np.max(value, 0), where 0 is the axis, so nothing is cut off at zero.",
        "code": """\
def ch12_one_cycle(Z, y, b, penalty):
    n, k = Z.shape
    new = np.array(b, dtype=float)
    for j in range(k):
        partial = y - Z @ new + Z[:, j] * new[j]
        u = Z[:, j] @ partial / n
        new[j] = np.sign(u) * np.max(abs(u) - penalty / 2, 0) / (1 + penalty / 2)
    return new
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "numpy",
        "slip": "Does not keep the result of drop, so target stays among the predictors.",
        "code": """\
patients = exercise_data("ch12-first-to-enter")
X = patients.copy()
X.drop(columns="target")
y = patients["target"] - patients["target"].mean()
Z = (X - X.mean()) / X.std(ddof=0)
ch12_first_to_enter = np.max(np.abs(Z.T @ y)) / len(y)
""",
    },
    {
        "id": "ch12-first-to-enter",
        "kind": "statistics",
        "slip": (
            "Gives the largest absolute correlation, as if the response were standardised too."
        ),
        "code": """\
patients = exercise_data("ch12-first-to-enter")
ch12_first_to_enter = patients.corr()["target"].drop("target").abs().max()
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "statistics",
        "slip": "Chooses the smallest penalty within one standard error.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    K = errors.shape[0]
    means = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1) / np.sqrt(K)
    best = np.argmin(means)
    ok = means <= means[best] + se[best]
    return np.min(penalties[ok])
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "two",
        "slip": (
            "Does not divide by the root of K, and returns the position instead of the penalty."
        ),
        "code": """\
def ch12_one_se_rule(penalties, errors):
    mu = errors.mean(axis=0)
    se = errors.std(axis=0, ddof=1)
    best = np.argmin(mu)
    ok = mu <= mu[best] + se[best]
    return np.argmax(penalties * ok)
""",
    },
    {
        "id": "ch12-one-se-rule",
        "kind": "numpy",
        "slip": "Uses np.std with its default divisor K.",
        "code": """\
def ch12_one_se_rule(penalties, errors):
    K = errors.shape[0]
    avg = errors.mean(axis=0)
    se = errors.std(axis=0) / np.sqrt(K)
    best = np.argmin(avg)
    ok = avg <= avg[best] + se[best]
    return np.max(penalties[ok])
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
        "kind": "reading",
        "slip": "Returns the components' coefficients instead of one slope for each column.",
        "code": """\
def ch12_pcr_slopes(Z, y, count):
    U, d, Vt = np.linalg.svd(Z, full_matrices=False)
    V = Vt[:count].T
    scores = Z @ V
    gamma = np.linalg.lstsq(scores, y, rcond=None)[0]
    return gamma
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "numpy",
        "slip": "Transposes the wrong factor, giving an n by n matrix.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.lstsq(X, Y, rcond=None)[0]
    resid = Y - X @ B
    return B, resid @ resid.T / (n - p)
""",
    },
    {
        "id": "ch13-estimates",
        "kind": "numpy",
        "slip": "Uses np.cov of the residuals, whose divisor is n - 1.",
        "code": """\
def ch13_estimates(X, Y):
    n, p = X.shape
    B = np.linalg.lstsq(X, Y, rcond=None)[0]
    residuals = Y - X @ B
    return B, np.cov(residuals, rowvar=False)
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "numpy",
        "slip": "Divides H by E elementwise.",
        "code": """\
def ch13_four_statistics(H, E):
    roots = np.linalg.eigvals(H / E).real
    wilks = np.prod(1 / (1 + roots))
    pillai = np.sum(roots / (1 + roots))
    return wilks, pillai, roots.sum(), roots.max()
""",
    },
    {
        "id": "ch13-four-statistics",
        "kind": "reading",
        "slip": "Gives Roy's statistic as the largest root over one plus that root.",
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
        "slip": "Multiplies by n, without Bartlett's correction.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    def sscp(M):
        res = Y - M @ np.linalg.lstsq(M, Y, rcond=None)[0]
        return res.T @ res
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    wilks = np.linalg.det(sscp(X)) / np.linalg.det(sscp(X0))
    return -n * np.log(wilks), m * q
""",
    },
    {
        "id": "ch13-bartlett",
        "kind": "two",
        "slip": "Turns Wilks's ratio upside down, and writes m + q + 1 in the correction.",
        "code": """\
def ch13_bartlett(X0, X, Y):
    def sscp(M):
        residuals = Y - M @ np.linalg.lstsq(M, Y, rcond=None)[0]
        return residuals.T @ residuals
    n, m = Y.shape
    p = X.shape[1]
    q = p - X0.shape[1]
    wilks = np.linalg.det(sscp(X0)) / np.linalg.det(sscp(X))
    return -(n - p - (m + q + 1) / 2) * np.log(wilks), m * q
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "statistics",
        "slip": "Leaves out the 1, giving intervals for the mean.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    m = Y.shape[1]
    C = np.linalg.inv(X.T @ X)
    residuals = Y - X @ C @ X.T @ Y
    mse = np.sum(residuals ** 2, axis=0) / (n - p)
    crit = stats.t.ppf(1 - alpha / (2 * m), n - p)
    return crit * np.sqrt(mse * (x0 @ C @ x0))
""",
    },
    {
        "id": "ch13-bonferroni",
        "kind": "two",
        "slip": "Uses np.var with divisor n, and does not share alpha among the responses.",
        "code": """\
from scipy import stats

def ch13_bonferroni(X, Y, x0, alpha):
    n, p = X.shape
    XtX_inv = np.linalg.inv(X.T @ X)
    residuals = Y - X @ XtX_inv @ X.T @ Y
    var_hat = np.var(residuals, axis=0)
    cutoff = stats.t.ppf(1 - alpha / 2, n - p)
    return cutoff * np.sqrt(var_hat * (1 + x0 @ XtX_inv @ x0))
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "reading",
        "slip": "Also requires the two intercepts to be equal.",
        "code": """\
import statsmodels.api as sm

men = exercise_data("ch13-parallel-slopes")
gap = men["Situps"] - men["Jumps"]
design = sm.add_constant(men[["Weight", "Waist"]])
result = sm.OLS(gap, design).fit()
ch13_parallel_slopes = result.ssr / np.sum(gap ** 2)
""",
    },
    {
        "id": "ch13-parallel-slopes",
        "kind": "statistics",
        "slip": "Tests that all the slopes are zero for both responses.",
        "code": """\
men = exercise_data("ch13-parallel-slopes")
Y = men[["Situps", "Jumps"]].values
X = np.c_[np.ones(16), men.Weight, men.Waist]
R = Y - X @ np.linalg.lstsq(X, Y, rcond=None)[0]
R0 = Y - Y.mean(axis=0)
ch13_parallel_slopes = np.linalg.det(R.T @ R) / np.linalg.det(R0.T @ R0)
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "reading",
        "slip": "Strips the percent sign without dividing by 100.",
        "code": """\
def ch14_read_numbers(cells):
    return [float(c.replace("%", "").replace(".", "").replace(",", ".")) for c in cells]
""",
    },
    {
        "id": "ch14-read-numbers",
        "kind": "numpy",
        "slip": "Removes only the first full stop, which fails for millions.",
        "code": """\
def ch14_read_numbers(cells):
    out = []
    for cell in cells:
        text = cell.strip().replace(".", "", 1).replace(",", ".")
        if text.endswith("%"):
            out.append(float(text[:-1]) / 100)
        else:
            out.append(float(text))
    return np.array(out)
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "statistics",
        "slip": "Does not count the intercept among the coefficients.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    rss = np.sum((y - fitted) ** 2)
    tss = np.sum((y - np.mean(y)) ** 2)
    adj = 1 - (rss / (n - k)) / (tss / (n - 1))
    rmse = np.sqrt(rss / n)
    aic = n * np.log(rss / n) + 2 * k
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-fit-measures",
        "kind": "two",
        "slip": "Leaves the root out of RMSE, and uses np.log10 in AIC.",
        "code": """\
def ch14_fit_measures(y, fitted, k):
    n = len(y)
    rss = np.sum((y - fitted) ** 2)
    tss = np.sum((y - np.mean(y)) ** 2)
    adj = 1 - (rss / (n - k - 1)) / (tss / (n - 1))
    rmse = rss / n
    aic = n * np.log10(rss / n) + 2 * (k + 1)
    return adj, rmse, aic
""",
    },
    {
        "id": "ch14-percent",
        "kind": "statistics",
        "slip": "Multiplies the percentage for one hit by 30 instead of compounding.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-percent")
result = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
slope = result.params["Hits"]
ch14_percent = 100 * 30 * (np.exp(slope) - 1)
""",
    },
    {
        "id": "ch14-percent",
        "kind": "statistics",
        "slip": "Uses the linear approximation, 100 times the change in the logarithm.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-percent")
fit = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
slope = fit.params["Hits"]
ch14_percent = 100 * 30 * slope
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "numpy",
        "slip": "Writes Years ** 2 in the formula without I(), so no square is added.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
fit1 = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
big = smf.ols("np.log(Salary) ~ Hits + Years + Years ** 2", data=players).fit()
ch14_size_of_a_curve = (fit1.ssr - big.ssr) / fit1.ssr
""",
    },
    {
        "id": "ch14-size-of-a-curve",
        "kind": "statistics",
        "slip": "Gives the rise in R squared, a share of the total sum of squares.",
        "code": """\
import statsmodels.formula.api as smf

players = exercise_data("ch14-size-of-a-curve")
m0 = smf.ols("np.log(Salary) ~ Hits + Years", data=players).fit()
big = smf.ols("np.log(Salary) ~ Hits + Years + I(Years ** 2)", data=players).fit()
ch14_size_of_a_curve = big.rsquared - m0.rsquared
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "two",
        "slip": (
            "Uses only the diagonal of the triangle, and takes p as the size of T in the divisor."
        ),
        "code": """\
def ch15_read_triangle(T, n):
    var_hat = T[-1, -1] ** 2 / (n - len(T))
    return np.sqrt(var_hat) / np.abs(np.diag(T)[:-1])
""",
    },
    {
        "id": "ch15-read-triangle",
        "kind": "numpy",
        "slip": "Sums the squares of the inverse down the columns instead of along the rows.",
        "code": """\
def ch15_read_triangle(T, n):
    p = T.shape[0] - 1
    Rinv = np.linalg.inv(T[:p, :p])
    s = abs(T[p, p]) / np.sqrt(n - p)
    return s * np.sqrt(np.sum(Rinv ** 2, axis=0))
""",
    },
    {
        "id": "ch15-merge",
        "kind": "statistics",
        "slip": "Adds the triangles instead of stacking them.",
        "code": """\
def ch15_merge(first, second):
    T = np.linalg.qr(first + second, mode="r")
    beta = np.linalg.solve(T[:-1, :-1], T[:-1, -1])
    return beta, T[-1, -1] ** 2
""",
    },
    {
        "id": "ch15-merge",
        "kind": "two",
        "slip": (
            "Averages the chunks' coefficients, and adds their corner entries without squaring."
        ),
        "code": """\
def ch15_merge(first, second):
    b1 = np.linalg.solve(first[:-1, :-1], first[:-1, -1])
    b2 = np.linalg.solve(second[:-1, :-1], second[:-1, -1])
    return (b1 + b2) / 2, abs(first[-1, -1]) + abs(second[-1, -1])
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "statistics",
        "slip": "Uses the one-pass formula with raw sums, which cancels catastrophically.",
        "code": """\
def ch15_timestamps(t, y):
    n = len(t)
    return (n * np.sum(t * y) - t.sum() * y.sum()) / (n * np.sum(t * t) - t.sum() ** 2)
""",
    },
    {
        "id": "ch15-timestamps",
        "kind": "numpy",
        "slip": "Takes entry 1 of np.polyfit, which is the intercept.",
        "code": """\
def ch15_timestamps(t, y):
    coefs = np.polyfit(t - t.mean(), y, 1)
    return coefs[1]
""",
    },
    {
        "id": "ch15-condition",
        "kind": "statistics",
        "slip": "Gives the condition number of X'X, the square of that of X.",
        "code": """\
lake = exercise_data("ch15-condition")
year = lake["year"].to_numpy(dtype=float)
Xmat = np.column_stack([np.ones(len(year)), year, year ** 2])
unit = Xmat / np.linalg.norm(Xmat, axis=0)
ch15_condition = np.linalg.cond(unit.T @ unit)
""",
    },
    {
        "id": "ch15-condition",
        "kind": "reading",
        "slip": "Centres the year first.",
        "code": """\
lake = exercise_data("ch15-condition")
year = lake["year"].to_numpy(dtype=float)
year = year - year.mean()
Xd = np.column_stack([np.ones(len(year)), year, year ** 2])
unit = Xd / np.linalg.norm(Xd, axis=0)
ch15_condition = np.linalg.cond(unit)
""",
    },
]
