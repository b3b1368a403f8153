package io.redisclusterplus.e2e.bench;

import java.util.Random;

/** Key counts over a week, as shares of the threshold of a forced doubling.  */
enum Workload {
    STEADY("Steady growth"),
    LEVELLING("Growth that levels off at 95%"),
    FLAT("Flat at 95%"),
    DAILY_GROWING("Daily cycle, growing"),
    DAILY("Daily cycle that peaks at 97%"),
    BURSTY_GROWING("Bursts that stay"),
    BURSTY("Bursts that expire"),
    SHRINKING("Shrinking from 97%, then flushed");

    static final int STEP_SECONDS = 10;
    static final int STEPS_A_DAY = 86_400 / STEP_SECONDS;

    private static final int DAYS = 7;
    private static final int STEPS_A_BURST = 120 / STEP_SECONDS;

    private final String title;

    Workload(String title) {
        this.title = title;
    }

    @Override
    public String toString() {
        return title;
    }

    /** Every workload has noise of 0.2% that wanders over ten minutes. A burst takes two minutes, four times a day. */
    double[] shares(long seed) {
        Random random = new Random(seed * 31 + name().hashCode());
        double phase = random.nextDouble();
        double pace = 1 + random.nextDouble() / 4;
        double[] shares = new double[DAYS * STEPS_A_DAY];
        double memory = Math.exp(-STEP_SECONDS / 600.0);
        double noise = 0;
        double bursts = 0;
        double burstSize = 0;
        int burstEnd = 0;
        for (int t = 0; t < shares.length; t++) {
            noise = memory * noise + 0.002 * Math.sqrt(1 - memory * memory) * random.nextGaussian();
            if (random.nextInt(STEPS_A_DAY / 4) == 0) {
                burstSize = (this == BURSTY ? 0.04 : 0.015) * (0.5 + random.nextDouble());
                burstEnd = t + STEPS_A_BURST;
            }
            bursts = bursts * (this == BURSTY ? Math.exp(-STEP_SECONDS / 3600.0) : 1)
                    + (t < burstEnd ? burstSize / STEPS_A_BURST : 0);
            double day = (double) t / STEPS_A_DAY;
            shares[t] = Math.max(0, share(day, pace, Math.sin(2 * Math.PI * (day + phase)), bursts) + noise);
        }
        return shares;
    }

    private double share(double day, double pace, double cycle, double bursts) {
        return switch (this) {
            case STEADY -> 0.7 + 0.045 * pace * day;
            case LEVELLING -> 0.95 - 0.25 * Math.exp(-pace * day / 2);
            case FLAT -> 0.95;
            case DAILY_GROWING -> 0.76 + 0.12 * cycle + 0.02 * pace * day;
            case DAILY -> 0.85 + 0.12 * cycle;
            case BURSTY_GROWING -> 0.7 + bursts;
            case BURSTY -> 0.85 + bursts;
            case SHRINKING -> day < 5.5 ? 0.97 - 0.04 * pace * day : 0.01;
        };
    }
}
