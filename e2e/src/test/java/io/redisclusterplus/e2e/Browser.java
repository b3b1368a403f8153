package io.redisclusterplus.e2e;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** A headless Chromium that can resolve no name, and so reaches loopback only. */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    public Browser() {
        Optional<Path> chromium = Commands.find("chromium");
        Optional<Path> chromedriver = Commands.find("chromedriver");
        assumeTrue(chromium.isPresent() && chromedriver.isPresent(), "chromium and chromedriver are not on the PATH");
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.get().toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--hide-scrollbars",
                        "--window-size=1360,1180",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if ("root".equals(System.getProperty("user.name"))) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(chromedriver.get().toFile())
                        .build(),
                options);
    }

    public void open(String address) {
        driver.get(address);
    }

    Object script(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** Returns the element's text once some of it matches. */
    public String await(String selector, String pattern) {
        return Eventually.waiting(selector + " to show " + pattern)
                .until(
                        () -> String.valueOf(
                                script("return document.querySelector(arguments[0])?.innerText", selector)),
                        text -> text.matches("(?s).*" + pattern + ".*"));
    }

    /** Scripts' errors, and what the page's policy has refused. */
    public List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().equals(Level.SEVERE))
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Saves a picture in that colour scheme, and returns the page's background. */
    public String photograph(String scheme, Path file) throws IOException {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
        Files.createDirectories(file.getParent());
        Files.write(file, driver.getScreenshotAs(OutputType.BYTES));
        return (String) script("return getComputedStyle(document.body).backgroundColor");
    }

    @Override
    public void close() {
        driver.quit();
    }
}
