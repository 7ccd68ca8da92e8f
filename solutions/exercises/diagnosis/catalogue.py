"""The slips that the checker can name, each with its message.

A rule reads ``wrong -> right``, or ``<->`` where either side may be the wrong one; patterns.py
gives the notation. A repair applies it forwards to the student's code, and a damage backwards to
the reference. A letter on one side only stands for each variable in reach. A slip without rules is
made in edits.py, statements.py or formulas.py, or seen in evidence.py.

A message points and asks. It must read well with or without a line to point at.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Slip:
    """``cost`` is low for a slip that is likely and says much. ``where`` limits its rules to an
    "index", a "divisor", a "range" or the arguments of a "distribution"."""

    name: str
    cost: float
    message: str
    rules: str = ""
    where: str = ""


_COUNTS = "K <-> K - 1; K <-> K + 1; K <-> K - 2; K <-> K - J; K <-> J"

# fmt: off
SLIPS = {slip.name: slip for slip in [
    # Arrays
    Slip("entrywise product", 1,
         "`*` multiplies entry by entry. Is that the product you want?",
         "U * W -> U @ W; U * W -> U.T @ W; M ** 2 -> M @ M; M ** 2 -> M.T @ M;"
         "M ** 2 -> M @ M.T"),
    Slip("matrix product", 1.5,
         "A matrix product adds up as it multiplies. Do you want that, or one product for each "
         "entry?",
         "U @ W -> U * W; M @ M -> M ** 2"),
    Slip("outer product", 1.5,
         "Two vectors have an inner product, which is a number, and an outer one, which is a "
         "matrix. Which is needed?",
         "V @ Y <-> outer(V, Y); V * Y -> outer(V, Y)"),
    Slip("entrywise inverse", 1,
         "Dividing by a matrix, or raising it to the power −1, works entry by entry. Is that the "
         "inverse of the matrix?",
         "M ** -1 -> inv(M); 1 / M -> inv(M); A / M -> A * inv(M); U / M -> solve(M, U);"
         "U / M -> U @ inv(M); U / diag(M) -> solve(M, U); 1 / M -> pinv(M)"),
    Slip("diagonal before inverse", 1,
         "The diagonal is taken before the matrix is inverted. Is the reciprocal of a diagonal "
         "entry an entry of the inverse?",
         "A / diag(M) -> A * diag(inv(M)); 1 / diag(M) -> diag(inv(M));"
         "inv(diag(diag(M))) -> inv(M); A / M[E, E] -> A * inv(M)[E, E]"),
    Slip("missing inverse", 1.5,
         "A matrix is used as it stands. Does the formula call for the matrix, or for its inverse?",
         "M -> inv(M); M @ U -> solve(M, U)"),
    Slip("extra inverse", 1.5,
         "A matrix is inverted. Does the formula call for the inverse, or for the matrix itself?",
         "inv(M) -> M; pinv(M) -> M; solve(M, U) -> M @ U"),
    Slip("singular matrix", 1.5,
         "This needs a square matrix of full rank. Is the matrix always one, and what works when "
         "it is not?",
         "inv(M) -> pinv(M); solve(M, U) -> pinv(M) @ U"),
    Slip("transpose", 1.2,
         "Rows and columns have changed places. What is the shape of each matrix, and which way "
         "round is it needed?",
         "M <-> M.T; M @ N.T <-> M.T @ N; M[E] <-> M[:, E]; M[E, F] -> M[F, E];"
         "M[:, E] <-> M[E].T; M[E, :] <-> M[:, E]; M[:, E] <-> M[E, :].T"),
    Slip("order of a product", 1.5,
         "Matrices do not commute. In which order does the formula multiply them?",
         "U @ W -> W @ U; U @ W @ M -> U @ M @ W"),
    Slip("missing matrix", 2,
         "A matrix is missing from a product. Can you match each factor of the formula to one of "
         "yours?",
         "U -> M @ U; U -> U @ M; M -> M @ N @ M; U @ W -> U @ M @ W; U -> M.T @ U"),
    Slip("extra matrix", 2.5,
         "A product has one matrix too many. Can you match each of your factors to one of the "
         "formula's?",
         "M @ U -> U; U @ M -> U"),
    Slip("wrong axis", 1,
         "This runs over the wrong axis. Do you want one number for each column, one for each "
         "row, or one in all?",
         ";".join(
             f"{f}(M, axis={a}) <-> {f}(M, axis={b})"
             for f in ("sum", "mean", "std", "var", "norm", "max", "min", "argmin", "argmax")
             for a, b in [(None, 0), (None, 1), (0, 1)]
         ) + "; M / norm(M, axis=1)[:, None] -> M / norm(M, axis=0);"
         "M - mean(M, axis=1)[:, None] -> M - mean(M, axis=0);"
         "delete(M, K, axis=None) <-> delete(M, K, axis=0);"
         "delete(M, K, axis=None) <-> delete(M, K, axis=1);"
         "delete(M, K, 0) <-> delete(M, K, 1); delete(M, K, axis=0) <-> delete(M, K, axis=1)"),
    Slip("rows as variables", 0.5,
         "np.cov and np.corrcoef take each row for a variable, unless they are told otherwise. "
         "Where are your variables?",
         "corrcoef(M, rowvar=True) <-> corrcoef(M, rowvar=False);"
         "cov(M, rowvar=True) <-> cov(M, rowvar=False)"),
    Slip("wrong dimension", 1,
         "A count comes from the wrong side of an array. Do you want the number of rows, of "
         "columns or of entries?",
         "M.shape[0] <-> M.shape[1]; len(M) <-> M.shape[1]; M.size -> len(M);"
         "M.size -> M.shape[1]; U.shape -> len(U)"),
    Slip("rank", 1.5,
         "Rows or columns are counted, though some may depend on others. How many independent "
         "ones are there?",
         "len(M) <-> matrix_rank(M); M.shape[0] <-> matrix_rank(M); M.shape[1] <-> matrix_rank(M);"
         "K -> matrix_rank(M)"),
    Slip("broadcasting", 1,
         "A column and a flat vector broadcast to a whole matrix, and a flat vector lines up with "
         "a matrix's columns. What shape has each side, and what shape should come out?",
         "U.reshape(-1, 1) -> U; U[:, None] -> U; M -> ravel(M); V <-> V[:, None];"
         "U.reshape(K, 1) -> U"),
    Slip("diagonal", 1.5,
         "The wrong part of a matrix is used. Do you need all of it, its diagonal, or a sum of "
         "its entries?",
         "M <-> diag(M); sum(M) -> diag(M); sum(M) <-> trace(M); M[E] -> diag(M);"
         "trace(M) <-> diag(M); diag(diag(M)) -> M; V -> diag(V); mean(M) -> diag(M);"
         "det(M) <-> trace(M); diag(sum(M ** 2)) -> M.T @ M; prod(diag(M)) -> det(M)"),
    Slip("identity matrix", 1,
         "A number added to a matrix goes into every entry. Which entries should change?",
         "M + S -> M + S * eye(len(M)); ones((K, K)) -> eye(K); S - M -> S * eye(len(M)) - M;"
         "M + S * ones(K) -> M + S * eye(K)"),
    Slip("stacking", 1.7,
         "The pieces are joined in the wrong way. Should they stand side by side, or one below "
         "the other?",
         "hstack(E) <-> vstack(E); hstack(E) <-> column_stack(E); vstack(E) <-> column_stack(E);"
         "concatenate(E, axis=0) <-> concatenate(E, axis=1); array(E) -> column_stack(E);"
         "array(E) -> hstack(E); concatenate(E) -> hstack(E); concatenate(E) -> column_stack(E);"
         "M + N -> vstack([M, N]); S + V -> append(S, V); [S] + V -> append(S, V);"
         "r_[E] <-> c_[E]; [S, V] -> append(S, V); (S, V) -> append(S, V)"),
    Slip("symmetric routine", 0.5,
         "eigh and eigvalsh read only one triangle of a matrix. Is yours symmetric?",
         "eigvalsh(M) -> real(eigvals(M)); eigh(M) -> eig(M)"),
    Slip("order of entries", 1.5,
         "Entries are taken in the wrong order. In which order do they come, and which is needed?",
         "V <-> V[::-1]; V <-> sort(V); V -> sort(V)[::-1]; M <-> M[:, ::-1]; sorted(E) -> E;"
         "V[0] -> max(V); V[-1] -> max(V); V[0] -> min(V); V[-1] -> min(V); V[0] <-> V[-1];"
         "M[:, :K] <-> M[:, ::-1][:, :K]; V[:K] <-> V[-K:]; vander(V, K) -> vander(V, K)[:, ::-1]"),
    Slip("full decomposition", 1,
         "The full and the thin decomposition have different shapes. Which does your formula use?",
         "svd(M, full_matrices=True) -> svd(M, full_matrices=False);"
         "qr(M, mode='complete') -> qr(M, mode='reduced')"),
    Slip("several results", 1,
         "A call or an array gives several things at once. Which of them do you want?",
         "lstsq(*R) -> lstsq(*R)[0]; slogdet(M) -> slogdet(M)[1]; eig(M) -> eigvals(M);"
         "corrcoef(U, W) -> corrcoef(U, W)[0, 1]; cov(U, W) -> cov(U, W)[0, 1];"
         "svd(M) -> svd(M)[1]; qr(M) -> qr(M)[0]; qr(M) -> qr(M)[1]; eigh(M) -> eigvalsh(M)"),
    Slip("wrong index", 0.5,
         "The wrong entries are picked. Python counts from 0, and a slice stops before its end. "
         "Which entries do you want?",
         "K <-> K - 1; K <-> K + 1; K <-> J; 0 <-> -1; 1 <-> -1; K <-> -K", where="index"),
    Slip("wrong entries", 2,
         "The wrong part of an array is used. Which entries belong in this step?",
         "U <-> U[1:]; U <-> U[:-1]; V <-> V[K]; U <-> U[I]; U[1:] <-> U[:-1]; I <-> ~I;"
         "U <-> U[:K]; M <-> M[:, :K]; M <-> M[:-1, :-1]; M <-> M[1:, 1:]; M <-> M[:, :-1];"
         "U[K:] <-> U[:K]; U[K] <-> U[:K]; M[:, K] <-> M[:, :K]; M[:, K:] <-> M[:, :K]"),
    Slip("position for value", 1,
         "A position is confused with what stands there. Do you want the place in the list, or "
         "the entry itself?",
         "argmax(E) <-> max(E); argmin(E) <-> min(E); argmin(E) -> V[argmin(E)];"
         "argmax(E) -> V[argmax(E)]; K -> V[K]; argsort(E) <-> sort(E)"),
    Slip("shared array", 1,
         "An array is changed while its old values are still needed. Does assignment make a copy, "
         "and which values should the next step see?",
         "U -> copy(U); copy(U) -> U"),
    Slip("whole numbers", 1,
         "Whole-number arithmetic drops fractions. Should this be a float?",
         "A // B -> A / B; int(A) -> A; E.astype(int) -> E; zeros(E, dtype=int) -> zeros(E);"
         "U -> asarray(U, dtype='float64')"),
    Slip("caret", 0.5,
         "In Python `^` is not a power: it compares the bits of whole numbers. How is a power "
         "written?",
         "A ^ B -> A ** B"),
    Slip("one number or many", 1,
         "This works on one number, or one truth value, at a time. What does the same for each "
         "entry of an array?",
         "maximum(U, B) -> _maximum(U, B); minimum(U, B) -> _minimum(U, B);"
         "maximum(S, U) -> _maximum(S, U); minimum(S, U) -> _minimum(S, U); sqrt(U) -> U ** 0.5;"
         "float(U) -> U; (E and F) -> E & F; (E or F) -> E | F; (not I) -> ~I; any(E) -> E"),
    Slip("list for array", 1,
         "A list does not do arithmetic as an array does: `+` joins and `*` repeats. Which of the "
         "two is this?",
         "U -> asarray(U)"),
    Slip("pandas on an array", 0.5,
         "That belongs to pandas objects. What type of object does the function receive?",
         "E.values -> E; E.iloc -> E; E.loc -> E; E.to_numpy() -> E; U.abs() -> absolute(U);"
         "U.median() -> _median(U); U.diff() -> _diff(U)"),
    Slip("aligned by label", 0.5,
         "pandas lines two objects up by their labels, not by their positions. Which entries meet?",
         "Series(U) -> asarray(U); DataFrame(U) -> asarray(U); V - Y -> asarray(V) - asarray(Y)"),
    Slip("not called", 0.5,
         "A method is named but not called, or an attribute is called. Where do the brackets "
         "belong?",
         "E.mean -> E.mean(); E.sum -> E.sum(); E.max -> E.max(); E.std -> E.std();"
         "E.copy -> E.copy(); E.strip -> E.strip(); E.shape(K) -> E.shape[K];"
         "E.shape() -> E.shape; E.T() -> E.T; E.size() -> E.size"),

    # Statistics
    Slip("divisor of a variance", 0.5,
         "A variance or standard deviation has the wrong divisor. np.var and np.std divide by n; "
         "np.cov and pandas by n − 1. Which `ddof` is needed?",
         ";".join(
             f"{f}(*R, ddof={a}) <-> {f}(*R, ddof={b})"
             for f in ("std", "var", "cov") for a, b in [(0, 1), (1, 2)]
         ) + "; var(V, ddof=0) -> var(V, ddof=2); std(V, ddof=0) -> std(V, ddof=2);"
         "var(V) -> var(V, ddof=K); std(V) -> std(V, ddof=K);"
         "len(V) * var(V, ddof=1) -> sum((V - mean(V)) ** 2);"
         "sum((V - mean(V)) ** 2) * (len(V) - 1) / len(V) -> sum((V - mean(V)) ** 2);"
         "sum(V ** 2) / (len(V) - 1) -> mean(V ** 2)"),
    Slip("wrong divisor", 0.5,
         "A divisor is the wrong count. What does it count: observations, coefficients, or the "
         "degrees of freedom that are left?",
         _COUNTS, where="divisor"),
    Slip("degrees of freedom", 0.3,
         "The distribution has the wrong degrees of freedom. What does each of them count, and "
         "how many coefficients were estimated?",
         _COUNTS, where="distribution"),
    Slip("range of a loop", 0.5,
         "A loop runs over the wrong range. Where should it start, and when may it stop?",
         "K <-> K - 1; K <-> K + 1; K <-> J; K -> 50 * K; range(K) <-> range(1, K)", where="range"),
    Slip("miscount", 1,
         "A count is off. What exactly should be counted, and is the intercept part of it?",
         _COUNTS + "; K <-> K + J"),
    Slip("missing intercept", 1,
         "The intercept is left out. Where is the column of ones, or its coefficient?",
         "M -> with_ones(M); V -> append(1, V); append(0, V) -> append(1, V);"
         "M[:, 1:] -> M; zeros(K) -> ones(K); M -> M + 1 / len(M)"),
    Slip("extra intercept", 1,
         "A column of ones is added where none is wanted. Does the matrix hold one already?",
         "column_stack([ones(E), M]) -> M; c_[ones(E), M] -> M; hstack([ones(E), M]) -> M"),
    Slip("not centred", 1,
         "Values are used without their mean taken off. Should they be measured from zero, or "
         "from their mean?",
         "U -> U - mean(U, axis=0); V @ V -> len(V) * var(V, ddof=0)"),
    Slip("centred", 1.5,
         "A mean is taken off where the formula has none. Should the values be centred here?",
         "U - mean(U) -> U"),
    Slip("scaling", 1.5,
         "Columns are on the wrong scale. Should each have unit length, unit variance, or its own "
         "units?",
         "M <-> M / norm(M, axis=0); M <-> M / std(M, axis=0); std(M) <-> norm(M, axis=0);"
         "std(M) <-> norm(M - mean(M, axis=0), axis=0); std(M, axis=0) <-> norm(M, axis=0);"
         "std(M, axis=0, ddof=1) -> norm(M, axis=0); max(M, axis=0) -> norm(M, axis=0)"),
    Slip("sum or mean", 1,
         "A sum is confused with a mean. Should this be divided by the number of terms?",
         "sum(E) <-> mean(E); var(V) <-> len(V) * var(V, ddof=0); V @ V <-> mean(V ** 2);"
         "var(V, ddof=1) -> sum((V - mean(V)) ** 2); var(V, ddof=0) -> sum((V - mean(V)) ** 2);"
         "var(V) -> V @ V; cov(U, W) -> (len(U) - 1) * cov(U, W, ddof=1)"),
    Slip("weighted mean", 1,
         "Values that should count unequally are averaged as if they counted alike. What are the "
         "weights, and what do they add up to?",
         "mean(V * Y) -> V @ Y / sum(V); sum(V * Y) / K -> V @ Y / sum(V);"
         "V @ Y / K -> V @ Y / sum(V);"
         "mean(V) -> V @ Y / sum(Y); sum(V * Y) -> V @ Y / sum(V)"),
    Slip("wrong rows", 1,
         "A model is fitted to the wrong rows. Which of them may it see?",
         "polyfit(U, W, K) -> polyfit(U[I], W[I], K); lstsq(U, W) -> lstsq(U[I], W[I]);"
         "corrcoef(U, W) -> corrcoef(U[I], W[I])"),
    Slip("AIC or BIC", 1,
         "The price of a coefficient is that of another criterion. What does this one charge?",
         "log(K) * A -> 2 * A; 2 * K -> log(J) * K"),
    Slip("wrong summary", 2,
         "Several numbers are reduced to one in the wrong way, or not at all. Which single number "
         "does the formula ask for?",
         "mean(E) <-> median(E); sum(E) <-> prod(E); max(E) <-> sum(E); max(E) <-> mean(E);"
         "V <-> sum(V); V <-> mean(V); V -> max(V); cumsum(E) -> sum(E); var(V) -> V ** 2"),
    Slip("largest or smallest", 1,
         "The largest and the smallest are confused. Which end do you want?",
         "max(E) <-> min(E); argmax(E) <-> argmin(E); maximum(A, B) <-> minimum(A, B)"),
    Slip("variance or standard deviation", 1,
         "A variance is confused with a standard deviation. Which has the units that you need?",
         "std(*R) <-> var(*R)"),
    Slip("covariance or correlation", 1,
         "A covariance is confused with a correlation. Should the result depend on the units?",
         "cov(*R) <-> corrcoef(*R); E.cov(*R) <-> E.corr(*R)"),
    Slip("missing root", 1,
         "A square root is missing. Is this quantity on the scale that you need, or on its square?",
         "A -> sqrt(A)"),
    Slip("extra root", 1,
         "A square root is taken where none belongs. On which scale does the formula need this?",
         "sqrt(A) -> A"),
    Slip("missing square", 1,
         "A square is missing. Does the formula use this quantity, or its square?",
         "A -> A ** 2; abs(A) -> A ** 2; A * 2 -> A ** 2; norm(V) -> V @ V"),
    Slip("extra square", 1.2,
         "Something is squared that should not be. Does the formula use the quantity, or its "
         "square?",
         "A ** 2 -> A; A ** 2 -> abs(A); V @ V -> norm(V)"),
    Slip("wrong power", 1.3,
         "A power is wrong. What exponent does the formula have?",
         "A ** K <-> A ** (K + 1); A ** 2 <-> sqrt(A); A ** S <-> A ** (1 / S); A * S -> A ** S"),
    Slip("square of a sum", 0.5,
         "The square of a sum is not the sum of the squares. Which comes first?",
         "sum(U) ** 2 <-> sum(U ** 2); mean(U) ** 2 <-> mean(U ** 2);"
         "A ** 2 - B ** 2 <-> (A - B) ** 2; A - B ** 2 <-> (A - B) ** 2"),
    Slip("sign ignored", 1,
         "A value may be negative, and its sign is kept. Is it the signed value that matters, or "
         "its size?",
         "X -> abs(X)"),
    Slip("sign lost", 1,
         "A sign is lost. What should happen when the value is negative?",
         "abs(A) -> A; X -> sign(B) * X"),
    Slip("wrong tail", 0.5,
         "The wrong tail of the distribution is used. `cdf` and `ppf` measure from the left; `sf` "
         "and `isf` from the right. Which side do you need?",
         "D.cdf(*R) <-> D.sf(*R); D.ppf(*R) <-> D.isf(*R); 1 - D.sf(*R) -> D.sf(*R)"),
    Slip("wrong function of a distribution", 1,
         "A density, a tail probability and a quantile are three different things. Which is "
         "needed?",
         "D.pdf(*R) -> D.sf(*R); D.pdf(*R) -> D.cdf(*R); D.cdf(*R) <-> D.ppf(*R);"
         "D.sf(*R) <-> D.isf(*R); D.pdf(*R) -> D.ppf(*R); 1 - D.pdf(*R) -> D.sf(*R)"),
    Slip("one tail or two", 0.5,
         "The risk is shared wrongly between the tails. How much probability belongs in each?",
         "D.ppf(P, *R) <-> D.ppf((1 + P) / 2, *R); D.ppf(P, *R) <-> D.ppf(2 * P - 1, *R);"
         "D.isf(P, *R) <-> D.isf(P / 2, *R); D.isf(P, *R) <-> D.isf(2 * P, *R);"
         "D.sf(*R) <-> 2 * D.sf(*R)"),
    Slip("tiny probability", 0.4,
         "1 minus a number close to 1 keeps no digits of a tiny probability. What gives the upper "
         "tail directly?",
         "1 - D.cdf(*R) -> D.sf(*R)"),
    Slip("wrong distribution", 0.6,
         "The quantile or probability comes from the wrong distribution. Which one does the "
         "statistic follow, once σ is estimated?",
         "norm_distribution.ppf(P) -> t.ppf(P, K); norm_distribution.isf(P) -> t.isf(P, K);"
         "1.96 -> t.ppf(0.975, K); 2 -> t.ppf(0.975, K); 1.96 -> t.ppf(1 - P / 2, K);"
         "chi2.sf(A, K) <-> f.sf(A, K, J); t.sf(A, J) -> f.sf(A, K, J);"
         "chi2.ppf(P, K) / K -> f.ppf(P, K, J); chi2.ppf(P, K) -> K * f.ppf(P, K, J);"
         "t.ppf((1 + P) / 2, J) -> sqrt(K * f.ppf(P, K, J))"),
    Slip("logarithm", 1,
         "A logarithm is missing, is not undone, or has the wrong base. On which scale should "
         "this quantity be?",
         "log10(A) -> log(A); log2(A) -> log(A); X <-> log(X); X <-> exp(X); 10 ** A -> exp(A);"
         "log(A) <-> exp(A); slogdet(M)[1] <-> det(M)"),
    Slip("angle", 0.8,
         "A cosine, an angle in radians and an angle in degrees are three different numbers. "
         "Which is asked for?",
         "S -> degrees(S); radians(A) -> degrees(A); arcsin(A) -> arccos(A); cos(A) -> arccos(A);"
         "P -> degrees(arccos(P)); P -> arccos(P); arctan(A) -> arccos(A)"),
    Slip("wrong part of a fit", 1,
         "The wrong quantity is read from a fit. What does each of its attributes hold?",
         "E.resid <-> E.fittedvalues; E.ss_resid <-> E.ss_model; E.ss_resid <-> E.ss_total;"
         "E.params <-> E.bse; E.params <-> E.tvalues; E.rsquared <-> E.rsquared_adj;"
         "E.sigma <-> E.ss_resid; E.df_resid <-> E.df_model; E.ss_resid <-> E.sigma ** 2;"
         "E.sigma ** 2 <-> E.ss_resid / E.nobs; E.sigma <-> sqrt(E.ss_resid / E.nobs);"
         "E.sigma <-> sqrt(E.ss_resid / (E.nobs - 1)); E.ss_resid <-> E.rsquared;"
         "E.intercept <-> E.slope; E.rvalue <-> E.slope; E.intercept_stderr <-> E.stderr"),
    Slip("missing bound", 1.5,
         "A value is not held within its bound. What should happen once it crosses it?",
         "X -> maximum(X, 0); X -> minimum(X, 1)"),

    # Arithmetic
    Slip("brackets", 1,
         "Operations happen in another order than the formula's. Where do its brackets go?"),
    Slip("order of steps", 1.3,
         "Two steps are done in the wrong order. Which of them should act on the result of the "
         "other?"),
    Slip("wrong sign", 1.5,
         "A sign is wrong. Should this be added or taken away, and from what?",
         "A + B <-> A - B; A - B -> B - A; X <-> -X"),
    Slip("upside down", 1.5,
         "A ratio is upside down. What belongs above the line, and what below it?",
         "A / B -> B / A; A * B <-> A / B; X <-> 1 / X; A * B / C -> A / B * C"),
    Slip("wrong operator", 2.5,
         "Two quantities are combined in the wrong way. Does the formula add, subtract, multiply "
         "or divide them?",
         "A + B <-> A * B; A - B <-> A / B; A - B <-> A * B; A + B <-> A / B"),
    Slip("complement", 1.2,
         "A share is confused with what is left of the whole. Do you want this number, or 1 minus "
         "it?",
         "X <-> 1 - X"),
    Slip("units", 1.2,
         "A number is out by a power of ten. In which units, or as a fraction or a percentage, is "
         "it asked for?",
         "X <-> 100 * X; X <-> X / 100; X <-> 1000 * X; X <-> X / 1000; X <-> 10 * X"),
    Slip("factor of two", 1.4,
         "A factor of 2 is missing, or is there once too often. Where does the formula have one?",
         "A <-> 2 * A; A <-> A / 2"),
    Slip("missing factor", 1.3,
         "A factor or a divisor is missing. Can you match each part of the formula to one of "
         "yours?",
         "A -> A * B; A -> A / B; X -> X * sqrt(K); X -> X / sqrt(K); X -> X / (1 - V);"
         "X -> X / sqrt(1 - V); A -> A * len(V); X -> X / std(V); S -> S * log(K)"),
    Slip("extra factor", 2.2,
         "There is a factor or a divisor too many. Does the formula have each of yours?",
         "A * B -> A; A / B -> A; X * sqrt(K) -> X; X / sqrt(K) -> X"),
    Slip("missing term", 1.3,
         "A term is missing. What else does the formula add or take away?",
         "A -> A + B; A -> A - B; X -> X + 1; X -> X - 1; X -> X + 1 / K;"
         "S -> S - V @ Y; S -> S + V @ Y; U -> U - M @ V"),
    Slip("extra term", 2.2,
         "There is a term too many. Does the formula have each one that you add or take away?",
         "A + B -> A; A - B -> A; A - B -> -B; A - B -> B; X + 1 -> X; X - 1 -> X"),
    Slip("wrong constant", 2.5,
         "A constant is wrong. Which number does the statement or the formula have?"),
    Slip("fixed number", 1.2,
         "A number is typed in that should depend on the arguments. Will it be the same in every "
         "problem?"),
    Slip("comparison", 1.5,
         "A comparison picks the wrong cases. Which way should it point, and what about a tie?",
         "E < F <-> E > F; E <= F <-> E >= F; E < F <-> E <= F; E > F <-> E >= F;"
         "E == F <-> E != F; E < F <-> E >= F; E > F <-> E <= F; E in F <-> E not in F;"
         "E & F <-> E | F; any(E) <-> all(E)"),
    Slip("rounded", 0.4,
         "The numbers are right, but rounded too far. Can you keep every digit until the end?",
         "round(A, *R) -> A"),
    Slip("stops early", 1,
         "An iteration stops before it has converged. How small should its last change be?"),
    Slip("text", 1,
         "The text is not cleaned as the statement describes. What does it look like after each "
         "step? Try one awkward cell by hand.",
         "L -> L.strip(); L -> L.replace('.', ''); L -> L.replace(',', '.'); L -> L.rstrip('%');"
         "L.replace(E, F, G) -> L.replace(E, F); L.replace(E, F) -> L; L.lstrip(*R) -> L.strip(*R);"
         "L.rstrip(*R) -> L.strip(*R); L.startswith(E) <-> L.endswith(E); '' <-> '.';"
         "replace(*R, regex=True) -> replace(*R, regex=False)"),

    # Names and statements
    Slip("wrong variable", 1.8,
         "One quantity stands where another belongs. Which does the formula need at this point?"),
    Slip("notebook variable", 0.3,
         "A variable of the notebook is used, which stays the same whatever the function is "
         "given. Which argument, or which of the function's own variables, did you mean?"),
    Slip("undefined name", 0.3,
         "A name is used that has no value at that point. Is it misspelt, not imported, or "
         "assigned only later?"),
    Slip("swapped", 1.2,
         "Two things have changed places. In which order are they expected?"),
    Slip("wrong column", 1.2,
         "The wrong column, level or coefficient is picked. Which does the statement name, and "
         "where does it stand?"),
    Slip("no return", 0.3,
         "Your function returns None. Is `return` missing? Printing a result does not return it."),
    Slip("result thrown away", 0.5,
         "A result is computed and not kept: most methods return a new object and leave the old "
         "one alone. Where should it be stored?"),
    Slip("indentation", 2,
         "A statement is on the wrong side of a loop or a test. Should it run every time, or "
         "once?"),
    Slip("overwritten", 1,
         "A running value is updated in the wrong way. Should the new value replace the old one, "
         "or be combined with it, and how?"),
    Slip("never updated", 1,
         "A value is set before a loop and keeps that value throughout. Should it change as the "
         "loop goes on?"),
    Slip("direction of a loop", 1,
         "A loop reads entries that it has already changed. Should each step see the old values, "
         "or the new?"),
    Slip("needless step", 0.7,
         "A step changes something that was right already. Does the method call for it?"),

    # Models
    Slip("missing predictor", 1,
         "A model lacks one of its terms. Which predictors does the statement list?"),
    Slip("extra predictor", 1.5,
         "A model has more terms than it should. Which predictors does the statement list?"),
    Slip("wrong response", 1,
         "The response and a predictor have changed places. Which variable is to be explained?"),

    # Seen in the results, or in the function without an edit
    Slip("wrong step", 0,
         "This is the step that goes wrong: what goes into it is right, and your function passes "
         "once it gives the right value. How does it differ from the formula?"),
    Slip("stops short", 0,
         "That is a step on the way. What does the statement ask you to do with it?"),
    Slip("another quantity", 0,
         "How does it differ from what the statement asks for?"),
    Slip("first entry missing", 0,
         "What should come first: an intercept, or the first observation?"),
    Slip("signature", 0,
         "Does your `def` line take the same arguments as the one that you were given?"),
    Slip("rounded step", 0,
         "Rounding on the way costs digits at the end. Can you let Python carry that number?"),
    Slip("unused argument", 0,
         "The result depends on it. Where does it enter the formula?"),
    Slip("imprecise", 0,
         "Does an iteration stop early, or is a constant or a step on the way rounded?"),
]}
# fmt: on

NAMES = frozenset(SLIPS)
SUMMARIES = {name: slip.message for name, slip in SLIPS.items()}
