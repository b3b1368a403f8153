package io.redisclusterplus.proxy.connection;

import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/** How clients speak TLS. */
public record ClientTls(SSLContext context, Certificates certificates) {

    /** What is asked of them, as by Redis's {@code tls-auth-clients}. */
    public enum Certificates {
        None,
        Optional,
        Required
    }

    SSLEngine newEngine() {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(false);
        if (certificates == Certificates.Required) {
            engine.setNeedClientAuth(true);
        } else {
            engine.setWantClientAuth(certificates == Certificates.Optional);
        }
        return engine;
    }
}
