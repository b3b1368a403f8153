package io.redisclusterplus.operator.objects;

import io.redisclusterplus.api.Auth;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.wire.RedisUser;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The ACL users that a spec declares. */
public final class RedisUsers {
    public static final String DEFAULT = "default";
    private static final Pattern LOGIN_RULE = Pattern.compile(Auth.User.LOGIN_RULE);

    private RedisUsers() {}

    /** The schema refuses what is left out here. */
    public static List<Auth.User> declared(RedisClusterPlusSpec spec) {
        return Optional.ofNullable(spec.auth()).map(Auth::users).orElse(List.of()).stream()
                .filter(user -> user.name().matches(Auth.User.NAME)
                        && !user.name().equals(DEFAULT)
                        && !user.name().startsWith(RedisUser.OWN_PREFIX))
                .filter(user -> !LOGIN_RULE.matcher(user.rules()).find())
                .toList();
    }

    /** With every right, as Redis boots with it. A rule that Redis refuses would keep it from starting. */
    static RedisUser defaultUser(RedisClusterPlusSpec spec, AcceptedPasswords passwords) {
        return spec.needsPassword()
                ? new RedisUser(DEFAULT, passwords.of(DEFAULT), List.of("~*", "&*", "+@all"))
                : new RedisUser(DEFAULT, List.of(), List.of("nopass", "~*", "&*", "+@all"));
    }

    /** A user that has no password yet exists, and cannot log in. */
    public static List<RedisUser> of(RedisClusterPlusSpec spec, AcceptedPasswords passwords) {
        Stream<RedisUser> others = declared(spec).stream()
                .map(user -> new RedisUser(user.name(), passwords.of(user.name()), AclRules.of(user.rules())));
        RedisUser unlimited = defaultUser(spec, passwords);
        String limits = Optional.ofNullable(spec.auth())
                .map(Auth::defaultUserRules)
                .filter(rules -> !LOGIN_RULE.matcher(rules).find())
                .orElse("");
        RedisUser limited = new RedisUser(
                DEFAULT, unlimited.hashes(), AclRules.of(String.join(" ", unlimited.rules()) + " " + limits));
        return Stream.concat(Stream.of(limited), others).toList();
    }
}
