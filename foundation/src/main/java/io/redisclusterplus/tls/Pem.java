package io.redisclusterplus.tls;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Certificates and keys as text. It takes files as editors save them, and the key formats that cert-manager writes. */
public final class Pem {
    private static final Pattern SECTION = Pattern.compile("-----BEGIN ([A-Z ]{1,40})-----([^-]*)-----END \\1-----");
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;

    private Pem() {}

    /** The certificates in a text, which must have at least one. {@code file} names the text in errors. */
    public static List<X509Certificate> certificates(String file, String text) throws IOException {
        List<X509Certificate> found = new ArrayList<>();
        try {
            for (MatchResult section : sections(text, "CERTIFICATE")) {
                found.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(bytes(section))));
            }
        } catch (CertificateException | IllegalArgumentException e) {
            throw new IOException(file + " has a damaged certificate", e);
        }
        if (found.isEmpty()) {
            throw new IOException(file + " is missing, or has no PEM certificate");
        }
        return List.copyOf(found);
    }

    static PrivateKey privateKey(String file, String text, PublicKey own) throws IOException {
        MatchResult section = sections(text, "(RSA |EC )?PRIVATE KEY").stream()
                .findFirst()
                .orElseThrow(() -> new IOException(file + " is missing, or has no unencrypted PEM key"));
        try {
            byte[] key = section.group(1).equals("PRIVATE KEY") ? bytes(section) : wrap(bytes(section), own);
            return KeyFactory.getInstance(own.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(key));
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new IOException(file + " is damaged, or is not a key of the certificate's kind", e);
        }
    }

    /** Java reads only PKCS#8, which is a PKCS#1 or SEC1 key behind the algorithm that its public key starts with. */
    private static byte[] wrap(byte[] bare, PublicKey own) {
        byte[] encoded = own.getEncoded();
        int start = 2 + (encoded[1] < 0 ? encoded[1] & 0x7f : 0);
        ByteArrayOutputStream parts = new ByteArrayOutputStream();
        parts.writeBytes(new byte[] {2, 1, 0});
        parts.write(encoded, start, 2 + encoded[start + 1]);
        parts.writeBytes(tagged(OCTET_STRING, bare));
        return tagged(SEQUENCE, parts.toByteArray());
    }

    private static byte[] tagged(int tag, byte[] content) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (content.length > 0xff) {
            out.write(0x82);
            out.write(content.length >> 8);
        } else if (content.length > 0x7f) {
            out.write(0x81);
        }
        out.write(content.length);
        out.writeBytes(content);
        return out.toByteArray();
    }

    private static List<MatchResult> sections(String text, String label) {
        return SECTION.matcher(text)
                .results()
                .filter(section -> section.group(1).matches(label))
                .toList();
    }

    private static byte[] bytes(MatchResult section) {
        return Base64.getMimeDecoder().decode(section.group(2));
    }

    public static String text(List<X509Certificate> certificates) throws IOException {
        StringBuilder text = new StringBuilder();
        for (X509Certificate certificate : certificates) {
            try {
                text.append(text("CERTIFICATE", certificate.getEncoded()));
            } catch (CertificateException e) {
                throw new IOException("a certificate is damaged", e);
            }
        }
        return text.toString();
    }

    static String text(String label, byte[] bytes) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes) + "\n-----END " + label
                + "-----\n";
    }
}
