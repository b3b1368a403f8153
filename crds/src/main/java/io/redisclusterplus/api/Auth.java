package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who may log in, and with what. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.enabled) || self.enabled || !has(self.secretName)",
        fieldPath = ".secretName",
        message = "has no use with enabled: false")
@ValidationRule(
        value = "!has(self.secretKey) || has(self.secretName)",
        fieldPath = ".secretKey",
        message = "needs secretName")
public record Auth(
        @JsonPropertyDescription(
                "A Secret in this namespace with the default user's password under the key \"password\"."
                        + " Line breaks at its end are dropped. One under \"nextPassword\" is accepted"
                        + " too. A change needs no restart.")
        @Size(max = 253)
        @ValidationRule(value = IS_NAME, message = "must be the name of a Secret")
        @Nullable
        String secretName,

        @JsonPropertyDescription("For how many seconds a password that was replaced still works. The default is 3600."
                + " Setting 0 ends every earlier password at once.")
        @Min(0)
        @Max(2_592_000)
        @Nullable
        Integer overlapSeconds,

        @JsonPropertyDescription("ACL users beside the default one. Any other user is removed.")
        @Size(max = 64)
        @ValidationRule(value = "self.all(u, self.exists_one(v, v.name == u.name))", message = "names a user twice")
        @Nullable
        List<User> users,

        @JsonPropertyDescription("With false, the default user needs no password. The default is true.") @Nullable
        Boolean enabled,

        @JsonPropertyDescription("The key of secretName that has the password. The default is \"password\".")
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_KEY, message = "must be a key of a Secret")
        @Nullable
        String secretKey,

        @JsonPropertyDescription(
                "ACL rules that follow the default user's \"~* &* +@all\", such as \"-flushall -config\".")
        @Size(max = 4096)
        @ValidationRule(
                value = "!self.matches(r'" + User.LOGIN_RULE + "')",
                message = "may name only commands, keys and channels; the password goes in the Secret")
        @Nullable
        String defaultUserRules) {

    static final String IS_KEY = "self.matches('^[-._a-zA-Z0-9]+$')";

    static final String DNS_NAME = "[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*";
    static final String IS_NAME = "self.matches('^" + DNS_NAME + "$')";

    /** One ACL user. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record User(
            @JsonPropertyDescription("The name to log in with.")
            @Required
            @Size(max = 64)
            @ValidationRule(
                    value = "self.matches('^" + NAME + "$')",
                    message = "may have only letters, digits and _ . @ -")
            @ValidationRule(
                    value = "self != 'default' && !self.startsWith('rcp-')",
                    message = "must not be default, or start with rcp-")
            String name,

            @JsonPropertyDescription("A Secret with its password, like that of the default user.")
            @Required
            @Size(max = 253)
            @ValidationRule(value = IS_NAME, message = "must be the name of a Secret")
            String secretName,

            @JsonPropertyDescription("What it may do, in Redis's ACL rules, such as \"~app:* +@read\". It can"
                    + " pause, unpause, kill or unblock clients only if they name that command, @admin or @all.")
            @Required
            @Size(max = 4096)
            @ValidationRule(
                    value = "!self.matches(r'" + LOGIN_RULE + "')",
                    message = "may name only commands, keys and channels; the password goes in the Secret")
            String rules) {

        public static final String NAME = "[A-Za-z0-9_][A-Za-z0-9_.@-]*";

        /** Finds a rule that is about logging in. */
        public static final String LOGIN_RULE = "(?i)(^|\\s)([<>#!]|(on|off|nopass|reset|resetpass)($|\\s))";
    }
}
