package io.redisclusterplus.sync;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MessageName;
import org.junit.jupiter.api.Test;

class MessageNamesTest {
    /** Old and new sidecars go by these. A name may be added, and none may change. */
    @Test
    void theLinksMessagesHaveTheNamesOfTheRelease() {
        assertThat(new ClassFileImporter()
                        .importPackages("io.redisclusterplus.wire", "io.redisclusterplus.sync").stream()
                                .filter(type -> type.isAnnotatedWith(MessageName.class))
                                .map(JavaClass::reflect)
                                .map(type -> Link.nameOf(type.asSubclass(Record.class))))
                .containsExactlyInAnyOrder(
                        "Assignment",
                        "Inquiry",
                        "Watch",
                        "Heartbeat",
                        "MemberReport",
                        "Proof",
                        "Refusal",
                        "Load",
                        "Ready",
                        "Commit",
                        "Done",
                        "Unfit",
                        "Join",
                        "Probe",
                        "Probed",
                        "DirectOffer",
                        "DirectStep",
                        "NotYet",
                        "Welcome",
                        "Progress",
                        "Directions",
                        "Subscribe",
                        "Offer");
    }
}
