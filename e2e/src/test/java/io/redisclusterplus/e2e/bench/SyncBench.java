package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.ForkedTestRunner;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class SyncBench {
    /** The namespaces have no way out, and take every process and link in them along when they end. */
    @Test
    void fillReplicasBesideRedisAndValkey() throws IOException {
        ForkedTestRunner.run(
                List.of("unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"),
                SyncCases.class);
    }
}
