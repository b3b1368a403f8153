package io.redisclusterplus.forecast.arima;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.Gson;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares with what {@code src/test/python/references.py} got from statsmodels. */
class StatsmodelsTest {
    private static final References REFERENCES = new Gson()
            .fromJson(
                    new InputStreamReader(StatsmodelsTest.class.getResourceAsStream("/statsmodels.json"), UTF_8),
                    References.class);

    record References(List<Series> series, List<Model> models) {}

    record Series(String name, double kpss, double[] values) {}

    record Model(
            String series,
            ArimaOrder order,
            double mean,
            double[] coefficients,
            double variance,
            double logLikelihood,
            double aicc,
            double[] forecast,
            double[] upper) {
        @Override
        public String toString() {
            return series + " " + order;
        }
    }

    static List<Model> models() {
        return REFERENCES.models();
    }

    private static double[] values(String name) {
        return REFERENCES.series().stream()
                .filter(series -> series.name().equals(name))
                .findFirst()
                .orElseThrow()
                .values();
    }

    @ParameterizedTest
    @MethodSource("models")
    void theSameCoefficientsGiveTheSameLikelihood(Model reference) {
        Arima model = new Arima(
                reference.order(),
                values(reference.series()),
                new Coefficients(reference.order(), reference.coefficients()),
                reference.mean());

        assertThat(model.logLikelihood()).isCloseTo(reference.logLikelihood(), within(1e-5));
        assertThat(model.aicc()).isCloseTo(reference.aicc(), within(1e-4));
    }

    @ParameterizedTest
    @MethodSource("models")
    void aFitFindsTheSameModelAndForecast(Model reference) {
        Arima model = Arima.fit(reference.order(), values(reference.series())).orElseThrow();

        assertThat(model.coefficients().values()).containsExactly(reference.coefficients(), within(0.001));
        assertThat(model.logLikelihood()).isCloseTo(reference.logLikelihood(), within(0.001));
        assertThat(model.variance()).isCloseTo(reference.variance(), withinPercentage(0.1));
        Forecast forecast = model.forecast(reference.forecast().length);
        for (int step = 1; step <= forecast.steps(); step++) {
            double margin = reference.upper()[step - 1] - reference.forecast()[step - 1];
            assertThat(forecast.mean(step)).isCloseTo(reference.forecast()[step - 1], within(margin / 500));
            assertThat(forecast.margin(step)).isCloseTo(margin, withinPercentage(0.2));
        }
    }

    @Test
    void theUnitRootTestHasTheSameStatistic() {
        assertThat(REFERENCES.series())
                .hasSize(5)
                .allSatisfy(
                        series -> assertThat(Kpss.statistic(series.values())).isCloseTo(series.kpss(), within(1e-9)));
    }

    @Test
    void theSearchFindsTheSeasonsAndAModelAsGoodAsTheTextbooks() {
        assertThat(Season.of(values("co2"), 12)).isEqualTo(12);
        assertThat(Season.of(values("elnino"), 12)).isEqualTo(12);
        assertThat(Season.of(values("gdp"), 4)).isZero();

        for (Model textbook : List.of(models().get(1), models().get(5))) {
            Arima chosen = OrderSearch.best(values(textbook.series()), 0).orElseThrow();

            assertThat(chosen.order().d())
                    .as("%s", textbook)
                    .isEqualTo(textbook.order().d());
            assertThat(chosen.aicc()).isLessThan(textbook.aicc() + 0.001);
        }
    }

    @Test
    void onTheLastYearsOfCo2ItBeatsAStraightLineAndTheLastValue() {
        double[] all = values("co2");
        int known = all.length - 24;
        Forecast forecast =
                Forecaster.forecast(Arrays.copyOf(all, known), 24, 12).orElseThrow();
        double slope = (all[known - 1] - all[0]) / (known - 1);
        double own = 0;
        double line = 0;
        double last = 0;

        for (int step = 1; step <= 24; step++) {
            double actual = all[known - 1 + step];
            own += Math.abs(actual - forecast.mean(step));
            line += Math.abs(actual - all[known - 1] - slope * step);
            last += Math.abs(actual - all[known - 1]);
        }

        assertThat(own).isLessThan(line / 2).isLessThan(last / 2);
    }
}
