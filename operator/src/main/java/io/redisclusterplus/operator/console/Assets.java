package io.redisclusterplus.operator.console;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;

/** The page's files. Only these are served, so no path reaches anything else on the class path. */
final class Assets {
    private static final String SCRIPT = "text/javascript; charset=utf-8";
    private static final String STYLE = "text/css; charset=utf-8";

    private final Map<String, Asset> files;

    private record Asset(String type, String resource) {}

    Assets() throws IOException {
        Properties webJar = new Properties();
        try (InputStream in = open("META-INF/maven/org.webjars.npm/uplot/pom.properties")) {
            webJar.load(in);
        }
        String uplot = "META-INF/resources/webjars/uplot/" + webJar.getProperty("version") + "/dist/";
        files = Map.of(
                "/", new Asset("text/html; charset=utf-8", "console/index.html"),
                "/console.css", new Asset(STYLE, "console/console.css"),
                "/console.js", new Asset(SCRIPT, "console/console.js"),
                "/chart.js", new Asset(SCRIPT, "console/chart.js"),
                "/text.js", new Asset(SCRIPT, "console/text.js"),
                "/topology.js", new Asset(SCRIPT, "console/topology.js"),
                "/uplot.css", new Asset(STYLE, uplot + "uPlot.min.css"),
                "/uplot.js", new Asset(SCRIPT, uplot + "uPlot.esm.js"));
    }

    Optional<ConsoleResponse> at(String path) throws IOException {
        Asset asset = files.get(path);
        if (asset == null) {
            return Optional.empty();
        }
        try (InputStream in = open(asset.resource())) {
            return Optional.of(new ConsoleResponse(200, asset.type(), Buffer.buffer(in.readAllBytes())));
        }
    }

    private static InputStream open(String resource) throws IOException {
        InputStream in = Assets.class.getClassLoader().getResourceAsStream(resource);
        if (in == null) {
            throw new IOException(resource + " is not on the class path");
        }
        return in;
    }
}
