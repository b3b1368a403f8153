package io.redisclusterplus.forecast.arima;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Chooses a model as Hyndman and Khandakar do: differences by KPSS, then orders by steps that lower the AICc. */
@RecordBuilder.Include(ArimaOrder.class)
final class OrderSearch {
    private static final int MOST_TERMS = 3;
    private static final int MOST_DIFFERENCES = 2;
    private static final int MOST_MODELS = 30;

    /** A seasonal AR term costs the cube of its period at every step of a fit. */
    private static final int LONGEST_AR_PERIOD = 52;

    private final double[] series;
    private final Set<ArimaOrder> tried = new HashSet<>();

    private OrderSearch(double[] series) {
        this.series = series;
    }

    /** The model with the lowest AICc that the search finds. {@code period} is 0 for a series with no season. */
    static Optional<Arima> best(double[] series, int period) {
        int seasonal = period == 0 ? 0 : 1;
        double[] adjusted =
                period == 0 ? series : Polynomial.inPowersOf(period, -1, 1).apply(series);
        int d = Kpss.differences(adjusted, MOST_DIFFERENCES - seasonal);
        boolean constant = d + seasonal < 2;
        ArimaOrder plain = ArimaOrderBuilder.builder()
                .p(0)
                .d(d)
                .q(0)
                .seasonalP(0)
                .seasonalD(seasonal)
                .seasonalQ(0)
                .period(period)
                .constant(constant)
                .build();
        OrderSearch search = new OrderSearch(series);
        Optional<Arima> best = search.bestOf(Stream.of(
                plain,
                plain.with(1, 0, 0, seasonal, constant),
                plain.with(0, 1, 0, seasonal, constant),
                plain.with(2, 2, 0, seasonal, constant)));
        while (best.isPresent()) {
            double toBeat = best.get().aicc();
            Optional<Arima> better =
                    search.bestOf(neighbours(best.get().order())).filter(model -> model.aicc() < toBeat);
            if (better.isEmpty()) {
                break;
            }
            best = better;
        }
        return best;
    }

    private Optional<Arima> bestOf(Stream<ArimaOrder> orders) {
        return orders.filter(order -> allowed(order) && tried.size() < MOST_MODELS && tried.add(order))
                .flatMap(order -> Arima.fit(order, series).stream())
                .min(Comparator.comparingDouble(Arima::aicc));
    }

    private static Stream<ArimaOrder> neighbours(ArimaOrder of) {
        int p = of.p();
        int q = of.q();
        Stream<ArimaOrder> otherTerms = Stream.of(-1, 1)
                .flatMap(step -> Stream.of(
                        of.with(p + step, q, of.seasonalP(), of.seasonalQ(), of.constant()),
                        of.with(p, q + step, of.seasonalP(), of.seasonalQ(), of.constant()),
                        of.with(p + step, q + step, of.seasonalP(), of.seasonalQ(), of.constant())));
        return Stream.concat(
                otherTerms,
                Stream.of(
                        of.with(p, q, 1 - of.seasonalP(), of.seasonalQ(), of.constant()),
                        of.with(p, q, of.seasonalP(), 1 - of.seasonalQ(), of.constant()),
                        of.with(p, q, of.seasonalP(), of.seasonalQ(), !of.constant())));
    }

    /** A count has a level, so an undifferenced model keeps its mean. After two differences one would be a parabola. */
    private static boolean allowed(ArimaOrder order) {
        int differences = order.d() + order.seasonalD();
        boolean terms = Math.min(order.p(), order.q()) >= 0 && Math.max(order.p(), order.q()) <= MOST_TERMS;
        boolean season = order.period() == 0
                ? order.seasonalP() + order.seasonalQ() == 0
                : order.seasonalP() == 0 || order.period() <= LONGEST_AR_PERIOD;
        return terms && season && (order.constant() ? differences < 2 : differences > 0);
    }
}
