package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import java.io.IOException;

/** Fills the local Redis and hands it to its master, as {@link Filler#fill} does. An interrupt stops it. */
public interface Fills {
    void fill(Filler.Order order, FillProgress progress) throws IOException;
}
