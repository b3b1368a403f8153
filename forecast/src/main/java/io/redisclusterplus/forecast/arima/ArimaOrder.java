package io.redisclusterplus.forecast.arima;

/**
 * The shape of a seasonal ARIMA model.
 *
 * @param period the season's length in steps, or 0 for none
 * @param constant whether the differenced series has a mean: a level, or after one difference a drift
 */
record ArimaOrder(int p, int d, int q, int seasonalP, int seasonalD, int seasonalQ, int period, boolean constant) {
    int coefficients() {
        return p + q + seasonalP + seasonalQ;
    }

    /** What AICc counts: the coefficients, the constant and the variance. */
    int parameters() {
        return coefficients() + (constant ? 2 : 1);
    }

    /** (1 - B)^d (1 - B^period)^D. */
    Polynomial differencing() {
        Polynomial all = Polynomial.ONE;
        for (int i = 0; i < d + seasonalD; i++) {
            all = all.times(Polynomial.inPowersOf(i < d ? 1 : period, -1, 1));
        }
        return all;
    }

    ArimaOrder with(int p, int q, int seasonalP, int seasonalQ, boolean constant) {
        return new ArimaOrder(p, d, q, seasonalP, seasonalD, seasonalQ, period, constant);
    }

    @Override
    public String toString() {
        String season = period == 0 ? "" : "(" + seasonalP + "," + seasonalD + "," + seasonalQ + ")[" + period + "]";
        String mean = d + seasonalD == 0 ? " with a mean" : " with drift";
        return "ARIMA(" + p + "," + d + "," + q + ")" + season + (constant ? mean : "");
    }
}
