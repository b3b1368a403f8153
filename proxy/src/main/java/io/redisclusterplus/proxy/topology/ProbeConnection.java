package io.redisclusterplus.proxy.topology;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.ReplyScanner;
import io.redisclusterplus.wire.Address;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import javax.net.ssl.SSLContext;

/** A blocking connection for discovery's questions. */
final class ProbeConnection implements AutoCloseable {
    private static final int CONNECT_MILLIS = 1000;
    private static final int ANSWER_MILLIS = 5000;
    private static final int MAX_ANSWER = 32 << 20;

    private final Socket socket;

    ProbeConnection(Address address, BackendAccess access) throws IOException {
        SSLContext tls = access.tls();
        socket = tls == null ? new Socket() : tls.getSocketFactory().createSocket();
        try {
            socket.connect(address.resolve(), CONNECT_MILLIS);
            socket.setSoTimeout(ANSWER_MILLIS);
            socket.setTcpNoDelay(true);
            ask(BackendAccess.hello(2, access.binaryUser(), access.binaryPassword()));
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    Reply ask(String... words) throws IOException {
        return ask(Command.of(words));
    }

    private Reply ask(Command command) throws IOException {
        socket.getOutputStream().write(ByteBufUtil.getBytes(command.bytes()));
        ByteBuf answer = Unpooled.buffer(1024);
        ReplyScanner scanner = new ReplyScanner();
        int scanned;
        do {
            scanned = answer.writerIndex();
            if (scanned > MAX_ANSWER || answer.writeBytes(socket.getInputStream(), Math.max(1024, scanned)) < 0) {
                throw new EOFException("it closed the connection");
            }
        } while (scanner.scan(answer, scanned, answer.writerIndex()) < 0);
        Reply reply = Reply.of(answer);
        if (reply.isError()) {
            throw new IOException(reply.text());
        }
        return reply;
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            // It is closed all the same.
        }
    }
}
