package io.redisclusterplus.e2e.bench;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Time against replicas, as an SVG that reads on a light and on a dark page. */
final class Chart {
    private static final List<String> COLOURS = List.of("#0b7fd4", "#d9480f", "#8a63d2");

    private Chart() {}

    static String svg(String title, Map<String, Map<Integer, Double>> series) {
        double slowest = series.values().stream()
                .flatMap(times -> times.values().stream())
                .max(Double::compare)
                .orElseThrow();
        int top = (int) Math.ceil(slowest / 20) * 20;
        StringBuilder svg =
                new StringBuilder("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 320' width='640'"
                        + " font-family='sans-serif' font-size='13' fill='#333'>\n"
                        + "<rect width='640' height='320' rx='6' fill='#fff'/>\n");
        svg.append(format(
                "<text x='60' y='24' font-weight='bold'>Time until every replica is online: %s</text>%n", title));
        for (int seconds = 0; seconds <= top; seconds += 20) {
            double y = y(seconds, top);
            svg.append(format(
                    "<path d='M60 %.0fH610' stroke='#ddd'/><text x='52' y='%.0f' text-anchor='end'>%d s</text>%n",
                    y, y + 4, seconds));
        }
        for (int replicas = 1; replicas <= 9; replicas++) {
            svg.append(format("<text x='%d' y='290' text-anchor='middle'>%d</text>%n", x(replicas), replicas));
        }
        svg.append("<text x='335' y='310' text-anchor='middle'>replicas</text>\n");
        int line = 0;
        for (Map.Entry<String, Map<Integer, Double>> each : series.entrySet()) {
            String colour = COLOURS.get(line);
            StringBuilder points = new StringBuilder();
            each.getValue().forEach((replicas, seconds) -> {
                points.append(format("%d,%.1f ", x(replicas), y(seconds, top)));
                svg.append(format("<circle cx='%d' cy='%.1f' r='4' fill='%s'/>", x(replicas), y(seconds, top), colour));
            });
            svg.append(format(
                    "%n<polyline points='%s' fill='none' stroke='%s' stroke-width='2.5' stroke-dasharray='%s'/>%n",
                    points.toString().strip(), colour, line == 2 ? "6 6" : "none"));
            svg.append(format(
                    "<text x='75' y='%d' fill='%s' font-weight='bold'>%s</text>%n",
                    62 + 17 * line++, colour, each.getKey()));
        }
        return svg.append("</svg>\n").toString();
    }

    private static int x(int replicas) {
        return 15 + 65 * replicas;
    }

    private static double y(double seconds, int top) {
        return 270 - 228 * seconds / top;
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
