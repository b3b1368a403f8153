package io.redisclusterplus.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.params.SetParams;

/** Generated data. The same seed gives the same data. */
public final class DataSets {
    /** 10,000 of these make 937 MB. */
    private static final int IMAGE_BYTES = 70_272;

    private DataSets() {}

    /** Base64 of random bytes, which is what an encoded JPEG is to a compressor. Keys are {@code image:0} and up. */
    public static void images(Jedis jedis, int count) {
        Random random = new Random(count);
        byte[] image = new byte[IMAGE_BYTES];
        try (Pipeline pipeline = jedis.pipelined()) {
            for (int i = 0; i < count; i++) {
                random.nextBytes(image);
                pipeline.set(("image:" + i).getBytes(UTF_8), Base64.getEncoder().encode(image));
            }
        }
    }

    /**
     * What a shop keeps of each customer, about 1.6 kB in three keys: a JSON document, a session in a hash, and a
     * sorted set of recent views. The last two expire.
     */
    public static void shop(Jedis jedis, int customers) {
        Random random = new Random(customers);
        try (Pipeline pipeline = jedis.pipelined()) {
            for (int id = 0; id < customers; id++) {
                pipeline.set("customer:" + id, customer(id, random));
                pipeline.hset(
                        "session:" + id,
                        Map.of(
                                "token", HexFormat.of().formatHex(randomBytes(24, id)),
                                "agent", "Mozilla/5.0 (X11; Linux x86_64) Firefox/" + (120 + random.nextInt(20)),
                                "cart", words(random, 4),
                                "seen", Long.toString(1_700_000_000L + random.nextInt(10_000_000))));
                pipeline.expire("session:" + id, 86_400 + random.nextInt(86_400));
                Map<String, Double> views = new HashMap<>();
                for (int view = random.nextInt(40); view >= 0; view--) {
                    views.put("product:" + random.nextInt(100_000), 1.7e9 + random.nextInt(10_000_000));
                }
                pipeline.zadd("views:" + id, views);
                pipeline.expire("views:" + id, 7 * 86_400 + random.nextInt(86_400));
                if (id % 1000 == 0) {
                    pipeline.sync();
                }
            }
        }
    }

    private static String customer(int id, Random random) {
        StringJoiner orders = new StringJoiner(",");
        for (int order = random.nextInt(12); order >= 0; order--) {
            orders.add("{\"id\":" + random.nextInt(1 << 30) + ",\"title\":\"" + words(random, 5) + "\",\"cents\":"
                    + random.nextInt(50_000) + ",\"status\":\"delivered\",\"gift\":" + random.nextBoolean() + "}");
        }
        return "{\"id\":" + id + ",\"email\":\"customer" + id + "@example.com\",\"note\":\"" + words(random, 12)
                + "\",\"orders\":[" + orders + "]}";
    }

    /** From a vocabulary of 5,000, in which a few are common. */
    private static String words(Random random, int count) {
        StringJoiner words = new StringJoiner(" ");
        for (int i = 0; i < count; i++) {
            words.add(Long.toString(Math.round(Math.pow(5000, random.nextDouble())) * 2_654_435_761L % (1L << 31), 36));
        }
        return words.toString();
    }

    public static byte[] randomBytes(int length, long seed) {
        byte[] bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    /** Every type in its small and large encoding, with TTLs, binary keys and a function, in three databases. */
    public static void everyType(Jedis jedis) {
        for (int database : new int[] {15, 7, 0}) {
            jedis.select(database);
            try (Pipeline pipeline = jedis.pipelined()) {
                for (int i = 0; i < 700; i++) {
                    writeEveryType(pipeline, i < 3 ? "small" : "large", i);
                }
                pipeline.set(new byte[0], new byte[0]);
                pipeline.set(new byte[] {0, (byte) 0xff, '\r', '\n', ' '}, randomBytes(300, database));
            }
            jedis.xgroupCreate("stream:large", "readers", new StreamEntryID(), false);
            Clients.command(
                    jedis, "XREADGROUP", "GROUP", "readers", "one", "COUNT", "5", "STREAMS", "stream:large", ">");
        }
        jedis.functionLoadReplace("#!lua name=greetings\nredis.register_function{function_name='hello',"
                + " callback=function() return 'hi' end, flags={'no-writes'}}");
    }

    /** One write to a key of each type. Most give another result if they are lost or applied twice. */
    static void writeEveryType(Pipeline pipeline, String suffix, int n) {
        String text = "value-" + n;
        pipeline.set(
                "string:" + suffix + ":" + n % 100, text, SetParams.setParams().ex(86_400));
        pipeline.incr("counter:" + suffix);
        pipeline.rpush("list:" + suffix, text);
        pipeline.sadd("set:" + suffix, text);
        pipeline.sadd("intset:" + suffix, Integer.toString(n));
        pipeline.hincrBy("hash:" + suffix, "field-" + n % 1000, n);
        pipeline.zincrby("zset:" + suffix, 0.5, "member-" + n % 1000);
        pipeline.xadd("stream:" + suffix, StreamEntryID.NEW_ENTRY, Map.of("n", text));
        pipeline.pfadd("hyperloglog:" + suffix, text);
        pipeline.setbit("bitmap:" + suffix, n % 100_000, true);
        pipeline.geoadd("geo:" + suffix, n % 170, n % 80, "place-" + n % 500);
        pipeline.expire("hash:" + suffix, 86_400);
    }
}
