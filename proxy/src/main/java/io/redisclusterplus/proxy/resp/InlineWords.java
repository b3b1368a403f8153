package io.redisclusterplus.proxy.resp;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Splits an inline command, with the quotes and escapes that Redis allows. */
final class InlineWords {
    private static final String SPACES = " \t\r\n\013\f";

    private final String line;
    private int at;

    private InlineWords(String line) {
        this.line = line;
    }

    static List<String> split(String line) throws ProtocolException {
        InlineWords reader = new InlineWords(line);
        List<String> words = new ArrayList<>();
        while (reader.at < line.length()) {
            if (reader.atOneOf(SPACES)) {
                reader.at++;
            } else {
                words.add(reader.word());
            }
        }
        return words;
    }

    private boolean atOneOf(String characters) {
        return at < line.length() && characters.indexOf(line.charAt(at)) >= 0;
    }

    private String word() throws ProtocolException {
        StringBuilder word = new StringBuilder();
        while (at < line.length() && !atOneOf(" \t\r\n")) {
            char next = line.charAt(at++);
            if (next == '"' || next == '\'') {
                quoted(next, word);
                break;
            }
            word.append(next);
        }
        return word.toString();
    }

    private void quoted(char quote, StringBuilder word) throws ProtocolException {
        while (at < line.length()) {
            char next = line.charAt(at++);
            if (next == quote) {
                if (at == line.length() || atOneOf(SPACES)) {
                    return;
                }
                break;
            }
            boolean escapes = next == '\\' && (quote == '"' ? at < line.length() : atOneOf("'"));
            word.append(escapes ? escaped() : next);
        }
        throw new ProtocolException("unbalanced quotes in request");
    }

    private char escaped() {
        char code = line.charAt(at++);
        if (code == 'x'
                && at + 2 <= line.length()
                && HexFormat.isHexDigit(line.charAt(at))
                && HexFormat.isHexDigit(line.charAt(at + 1))) {
            at += 2;
            return (char) HexFormat.fromHexDigits(line, at - 2, at);
        }
        int known = "nrtba".indexOf(code);
        return known < 0 ? code : "\n\r\t\b\007".charAt(known);
    }
}
