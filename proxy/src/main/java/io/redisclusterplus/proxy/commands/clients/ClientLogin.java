package io.redisclusterplus.proxy.commands.clients;

import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Who a client is: AUTH, HELLO, SELECT and the CLIENT commands about the connection itself.
 *
 * <p>A shared link stays logged in after its password is withdrawn. So every login is put to the server anew, even
 * that of a client which gives no password. It is sent on a link of the very profile that it asks for, where neither
 * success nor failure changes anything.
 */
public final class ClientLogin {
    private static final Reply NO_AUTH = Reply.error("NOAUTH Authentication required.");
    private static final Reply HELLO_NO_AUTH = Reply.error("NOAUTH HELLO must be called with the client already"
            + " authenticated, otherwise the HELLO <proto> AUTH <user> <pass> option can be used to authenticate the"
            + " client and select the RESP protocol version at the same time");
    private static final Reply BAD_NAME =
            Reply.error("ERR Client names cannot contain spaces, newlines or special characters.");
    private static final Command NO_PASSWORD = Command.of("AUTH", "default", "");
    private static final Pattern PRINTABLE = Pattern.compile("[!-~]*");

    /** What CLIENT INFO shows. */
    @RecordBuilder
    public record Label(long id, String name, String library, String version) {}

    public Label label;
    private final Caller caller;
    private final RequestReader reader;
    private final Supplier<String> description;
    private boolean loggedIn;
    private boolean late;
    private boolean waived;

    public ClientLogin(Caller caller, RequestReader reader, Supplier<String> description, long id) {
        this.caller = caller;
        this.reader = reader;
        this.description = description;
        label = new Label(id, "", "", "");
    }

    public boolean isLoggedIn() {
        return loggedIn;
    }

    public void assume(Profile profile, boolean accepted) {
        caller.links.use(profile);
        loggedIn = accepted;
        late = false;
        reader.treatAsGuest(!accepted);
    }

    /** Lets the client stay without a login, and send commands of up to that many words. */
    public void waive(int words) {
        waived = true;
        reader.allowGuestWords(words);
    }

    public void reset() {
        assume(Profile.ANONYMOUS, false);
        label = named("");
    }

    /**
     * Closes a client that has not logged in, as soon as the server has refused it once more. A login that is on its
     * way is waited for. A client stays if it needs no password, or if its login is waived.
     */
    public void timeIsUp() {
        if (late && caller.channel.isClosing()) {
            caller.channel.hangUp();
            return;
        }
        late = true;
        if (!waived && caller.isIdle()) {
            logInWithoutPassword(refusal -> {});
            caller.channel.wake();
        }
    }

    /** Asks whether the default user needs a password. {@code refused} gets the error for the client, if so. */
    public void logInWithoutPassword(Consumer<Reply> refused) {
        PendingRequest request = attempt(NO_PASSWORD, caller.profile().aside(), reply -> {
            if (reply.isError()) {
                refused.accept(isWrongPassword(reply) ? NO_AUTH : reply);
            } else {
                assume(caller.profile(), true);
            }
        });
        request.counted = false;
    }

    public void auth(Command command) {
        int words = command.count();
        if (words < 2 || words > 3) {
            caller.answer(words < 2 ? CommandErrors.wrongArity("auth") : CommandErrors.SYNTAX);
            return;
        }
        Profile wanted = caller.profile().as(words == 2 ? "default" : command.text(1), command.text(words - 1));
        attempt(command, wanted.aside(), reply -> adoptIfAccepted(wanted, reply));
    }

    public void select(Command command, CommandSpec spec) {
        long database = command.count() == 2 ? command.number(1) : Command.NOT_A_NUMBER;
        if (database < 0 || database > Integer.MAX_VALUE) {
            caller.leaveToServer(command, spec);
            return;
        }
        Profile wanted = caller.profile().inDatabase((int) database);
        attempt(command, wanted, reply -> adoptIfAccepted(wanted, reply));
    }

    private void adoptIfAccepted(Profile wanted, Reply reply) {
        if (!reply.isError()) {
            assume(wanted, true);
        }
        caller.write(reply);
    }

    public void hello(Command command) {
        long version = command.count() > 1 ? command.number(1) : caller.protocol();
        if (version != 2 && version != 3) {
            caller.answer(
                    version == Command.NOT_A_NUMBER
                            ? Reply.error("ERR Protocol version is not an integer or out of range")
                            : CommandErrors.NO_PROTOCOL);
            return;
        }
        Profile wanted = caller.profile().speaking((int) version);
        String name = label.name();
        boolean credentials = false;
        for (int word = 2; word < command.count(); word += 2) {
            if (command.is(word, "auth") && word + 2 < command.count()) {
                wanted = wanted.as(command.text(++word), command.text(word + 1));
                credentials = true;
            } else if (command.is(word, "setname") && word + 1 < command.count()) {
                name = command.text(word + 1);
            } else {
                caller.answer(Reply.error("ERR Syntax error in HELLO option '" + command.text(word, 128) + "'"));
                return;
            }
        }
        if (PRINTABLE.matcher(name).matches()) {
            greet(wanted, name, credentials);
        } else {
            caller.answer(BAD_NAME);
        }
    }

    private void greet(Profile wanted, String name, boolean credentials) {
        Command hello = credentials || !loggedIn
                ? BackendAccess.hello(wanted.protocol(), wanted.user(), wanted.password())
                : Command.of("HELLO", Integer.toString(wanted.protocol()));
        attempt(hello, wanted.aside(), reply -> {
            if (reply.isError()) {
                caller.write(!credentials && isWrongPassword(reply) ? HELLO_NO_AUTH : reply);
                return;
            }
            assume(wanted, true);
            label = named(name);
            caller.write(Reply.raw(reply.encoded()
                    .replaceFirst("\nid\r\n:\\d+", "\nid\r\n:" + label.id())
                    .replace("\nmode\r\n$7\r\ncluster", "\nmode\r\n$10\r\nstandalone")
                    .replace("\nrole\r\n$7\r\nreplica", "\nrole\r\n$6\r\nmaster")));
        });
    }

    private static boolean isWrongPassword(Reply error) {
        return error.text().startsWith("WRONGPASS");
    }

    private PendingRequest attempt(Command command, Profile on, Consumer<Reply> then) {
        PendingRequest request =
                caller.keyless(command, caller.backends().commands().find(command));
        request.candidate = on;
        request.anyMember = true;
        caller.send(request.byItself(reply -> {
            then.accept(reply);
            if (late && reply.isError() && isWrongPassword(reply) && !waived) {
                caller.channel.closeAfterReplies();
            }
        }));
        return request;
    }

    /** CLIENT ID, GETNAME, INFO, SETNAME and SETINFO. */
    public Reply client(Command command, CommandSpec spec) {
        String name = spec.name();
        if (command.count() != (name.endsWith("setinfo") ? 4 : name.endsWith("setname") ? 3 : 2)) {
            return CommandErrors.wrongArity(name);
        }
        int protocol = caller.protocol();
        return switch (name) {
            case "client|id" -> Reply.integer(label.id());
            case "client|getname" -> Reply.raw(Reply.bulk(label.name().isEmpty() ? null : label.name(), protocol));
            case "client|info" -> Reply.raw(Reply.verbatim(description.get(), protocol));
            case "client|setname" -> relabel(command.text(2), named(command.text(2)), BAD_NAME);
            default -> setInfo(command);
        };
    }

    private Reply setInfo(Command command) {
        String value = command.text(3);
        boolean library = command.is(2, "lib-name");
        if (!library && !command.is(2, "lib-ver")) {
            return Reply.error("ERR Unrecognized option '" + command.text(2, 128) + "'");
        }
        LabelBuilder wanted = LabelBuilder.builder(label);
        return relabel(
                value,
                (library ? wanted.library(value) : wanted.version(value)).build(),
                Reply.error("ERR " + command.text(2) + " cannot contain spaces, newlines or special characters."));
    }

    private Reply relabel(String value, Label wanted, Reply otherwise) {

        if (!PRINTABLE.matcher(value).matches()) {
            return otherwise;
        }
        label = wanted;
        return Reply.OK;
    }

    private Label named(String name) {
        return LabelBuilder.builder(label).name(name).build();
    }
}
