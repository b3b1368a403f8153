package io.redisclusterplus.proxy.spec;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What the proxy knows of one command or subcommand. */
public final class CommandSpec {

    /** These change nothing, though the server does not flag them as reads. */
    private static final Pattern HARMLESS = Pattern.compile("ping|echo|time|info|role|lastsave|unwatch|wait|auth|hello"
            + "|select|command.*|pubsub.*|.*\\|help|config\\|get|client\\|.*|waitaof"
            + "|cluster\\|keyslot|acl\\|(whoami|cat)"
            + "|script\\|(exists|load)|function\\|(list|dump|stats)|watch|multi|exec|discard");

    /** Reads whose answer, effect on eviction or search cursor belongs to one server. */
    private static final Pattern OF_ONE_SERVER =
            Pattern.compile(".*scan|touch|object\\|.*|_?ft\\.(aggregate|hybrid|profile)");
    /** The search module flags it as a read, but to send it twice would skip results. */
    private static final Pattern MOVES_A_CURSOR = Pattern.compile("_?ft\\.cursor.*");

    private static final Pattern SCRIPT = Pattern.compile("(eval|evalsha|fcall)(_ro)?");

    /** Reads of one key whose reply changes only when the key does. */
    private static final Pattern REPEATABLE = Pattern.compile("get|getrange|substr|strlen|getbit|bitcount|json\\.get"
            + "|h(get|mget|getall|keys|vals|len|exists|strlen)|l(range|index|len)|s(members|m?ismember|card)"
            + "|z(rev)?(range(byscore|bylex)?|rank)|z(m?score|card|count)|x(rev)?range");

    /** Stands for every command that the server did not list. The master gets it, as if it were a write. */
    public static final CommandSpec UNKNOWN = new CommandSpec("unknown");

    /** What a command may do, which decides where it goes and whether it may be sent twice. */
    public enum Effect {
        /** Any member that is fresh enough can answer it. */
        READS,
        /** It changes nothing, but goes to the master. */
        ASKS,
        /** It may or may not change something, like a script or PUBLISH. */
        MAY_WRITE,
        /** A server that takes it takes writes. */
        WRITES
    }

    private final String name;
    private final Handling handling;
    private final boolean script;
    private final boolean repeatable;
    private final boolean readOnly;

    private final Effect effect;
    private final boolean blocking;
    private final List<KeySpec> keySpecs;
    private final int onlyKey;
    private final int splitStep;
    private final String requestPolicy;
    private final String responsePolicy;
    private final Map<String, CommandSpec> subcommands = new HashMap<>();

    /** A command that the server has not described. */
    CommandSpec(String name) {
        this(Reply.raw("*6\r\n" + Reply.bulk(name, 2) + ":-1\r\n*0\r\n:0\r\n:0\r\n:0\r\n"));
    }

    /** Reads one entry of the COMMAND reply. */
    CommandSpec(Reply entry) {
        List<Reply> fields = entry.elements();
        name = fields.get(0).text().toLowerCase(Locale.ROOT);
        handling = Handling.of(name);
        script = SCRIPT.matcher(name).matches();

        List<String> flags = list(fields, 2).stream().map(Reply::text).toList();
        blocking = flags.contains("blocking");
        readOnly = flags.contains("readonly");
        repeatable = readOnly && REPEATABLE.matcher(name).matches();
        int first = (int) fields.get(3).number();
        int last = (int) fields.get(4).number();
        int step = (int) fields.get(5).number();
        boolean movable = flags.contains("movablekeys");
        List<KeySpec> listed = list(fields, 8).stream()
                .flatMap(spec -> KeySpec.parse(spec).stream())
                .toList();
        keySpecs = first > 0 && (!movable || listed.isEmpty()) ? List.of(KeySpec.ofRange(first, last, step)) : listed;
        onlyKey = !movable && first == last ? first : 0;
        effect = effect(name, flags, !keySpecs.isEmpty());
        requestPolicy = tip(fields, "request_policy:");
        responsePolicy = tip(fields, "response_policy:");
        // MSETNX has such a tip too, but in parts it would no longer be all or nothing.
        boolean splits = requestPolicy.equals("multi_shard")
                && Set.of("", "agg_sum", "all_succeeded").contains(responsePolicy);
        splitStep = splits && first == 1 && last == -1 ? step : 0;
        list(fields, 9).stream().map(CommandSpec::new).forEach(this::adopt);
    }

    private static List<Reply> list(List<Reply> fields, int index) {
        return index < fields.size() ? fields.get(index).elements() : List.of();
    }

    private static String tip(List<Reply> fields, String prefix) {
        return list(fields, 7).stream()
                .map(Reply::text)
                .filter(tip -> tip.startsWith(prefix))
                .map(tip -> tip.substring(prefix.length()))
                .findFirst()
                .orElse("");
    }

    private static Effect effect(String name, List<String> flags, boolean hasKeys) {
        if (flags.contains("write")) {
            return Effect.WRITES;
        }
        if (flags.contains("readonly") && !MOVES_A_CURSOR.matcher(name).matches()) {
            return hasKeys && !OF_ONE_SERVER.matcher(name).matches() ? Effect.READS : Effect.ASKS;
        }
        return HARMLESS.matcher(name).matches() ? Effect.ASKS : Effect.MAY_WRITE;
    }

    void adopt(CommandSpec subcommand) {
        subcommands.putIfAbsent(subcommand.name.substring(subcommand.name.indexOf('|') + 1), subcommand);
    }

    /** This, or the subcommand that the command names. */
    CommandSpec narrow(Command command) {
        if (subcommands.isEmpty() || command.count() < 2) {
            return this;
        }
        return subcommands.getOrDefault(command.text(1, 128).toLowerCase(Locale.ROOT), this);
    }

    /** The command's name in lower case, and as {@code config|get} for a subcommand. */
    public String name() {
        return name;
    }

    public Handling handling() {
        return handling;
    }

    public Effect effect() {
        return effect;
    }

    public boolean mayWrite() {
        return effect == Effect.WRITES || effect == Effect.MAY_WRITE;
    }

    /** Whether the command reads users' data, and changes none. */
    public boolean readsData() {
        return readOnly && !mayWrite();
    }

    /** Whether the command's reply holds until its one key changes or expires. */
    public boolean isCacheable() {
        return repeatable && hasOneKey();
    }

    public boolean isPing() {
        return name.equals("ping");
    }

    public boolean isScript() {
        return script;
    }

    /** Whether the server may hold this command, and with it the connection, until something happens. */
    public boolean mayBlock(Command command) {
        if (!blocking || !name.startsWith("xread")) {
            return blocking;
        }
        return IntStream.range(1, command.count()).anyMatch(word -> command.is(word, "block"));
    }

    /** Whether the command always has exactly one key. */
    public boolean hasOneKey() {
        return onlyKey > 0;
    }

    /** Which word is the first key; 0 when there is none. */
    public int firstKey(Command command) {
        if (onlyKey > 0) {
            return onlyKey < command.count() ? onlyKey : 0;
        }
        int[] keys = keys(command);
        return keys.length == 0 ? 0 : keys[0];
    }

    /** Which words are keys. */
    public int[] keys(Command command) {
        IntStream.Builder keys = IntStream.builder();
        keySpecs.forEach(spec -> spec.find(command, keys));
        return keys.build().toArray();
    }

    /** For a command that can be split by slot, how many words belong to each key; otherwise 0. */
    public int splitStep() {
        return splitStep;
    }

    /** Whether every master of a cluster must get it, and their replies can be made into one. */
    public boolean isForEveryShard() {
        boolean tipped = requestPolicy.startsWith("all_") && !responsePolicy.equals("special");
        return (tipped && !name.equals("ping")) || name.equals("randomkey");
    }

    /** How the server says that the replies of several shards are to be joined; "" when it does not say. */
    public String responsePolicy() {
        return responsePolicy;
    }
}
