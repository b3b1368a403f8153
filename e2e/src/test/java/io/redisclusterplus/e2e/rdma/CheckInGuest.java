package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.Product;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The exchange that {@code kubectl rcp doctor} has with two pods, on Soft-RoCE. {@link CheckIT} runs it. */
@Timeout(400)
class CheckInGuest extends ProcessTest {
    @Test
    void oneCheckReadsWhatAnotherOffers() throws IOException {
        Product reader = own(Product.start("check", "--read")).awaitOutput("device ok 10.99.0.1");
        Product source = own(Product.start("check", "--offer-to=10.99.0.1")).awaitOutput("offer ok");
        String ticket = source.output().strip().replaceAll("(?s).*offer ok ", "");

        reader.process().outputWriter().append(ticket + "\n").flush();

        assertThat(reader.endsWith(0)).contains("memlock ok", "read ok 1 MiB came intact from 10.99.0.1");
        source.process().getOutputStream().close();
        source.endsWith(0);
    }
}
