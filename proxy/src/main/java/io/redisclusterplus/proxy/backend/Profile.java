package io.redisclusterplus.proxy.backend;

/**
 * All that a server knows of a connection. Clients share a connection only when they agree in all of it, so the server
 * checks every command against the rights of the user who sent it.
 */
public record Profile(String user, String password, int database, int protocol) {
    /** A client that gave no password. The server accepts this only while its default user needs none. */
    public static final Profile ANONYMOUS = new Profile("default", "", 0, 2);

    private static final int ASIDE = -1;

    public Profile as(String newUser, String newPassword) {
        return new Profile(newUser, newPassword, database, protocol);
    }

    public Profile inDatabase(int number) {
        return new Profile(user, password, number, protocol);
    }

    public Profile speaking(int version) {
        return new Profile(user, password, database, version);
    }

    /** A connection that carries no data, so that logins and SCRIPT KILL do not queue behind a slow script. */
    public Profile aside() {
        return inDatabase(ASIDE);
    }

    boolean isAside() {
        return database == ASIDE;
    }

    @Override
    public String toString() {
        return "profile of '" + user + "'";
    }
}
