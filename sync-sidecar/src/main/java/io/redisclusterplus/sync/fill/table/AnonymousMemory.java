package io.redisclusterplus.sync.fill.table;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * Memory straight from the kernel. Unlike an {@link Arena}'s, a page costs nothing until it is written, and all of
 * it goes back to the kernel when it is freed.
 */
@SuppressWarnings("restricted")
final class AnonymousMemory {
    private static final long READ_WRITE = 0x3;
    private static final long PRIVATE_ANONYMOUS = 0x22;
    private static final long MADV_HUGEPAGE = 14;

    /**
     * Linking a signature takes 25 ms, so all three calls share mmap's: on Linux, spare arguments are just registers.
     */
    private static final MethodHandle CALL = Linker.nativeLinker()
            .downcallHandle(
                    FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));

    private AnonymousMemory() {}

    static MemorySegment map(long bytes) throws IOException {
        long address = call("mmap", 0, bytes, READ_WRITE, PRIVATE_ANONYMOUS, -1);
        if (address == -1) {
            throw new IOException("the kernel refused " + Text.size(bytes) + " of memory for the table");
        }
        // A table is written from end to end, so large pages waste nothing. A kernel without them just says no.
        call("madvise", address, bytes, MADV_HUGEPAGE, 0, 0);
        return MemorySegment.ofAddress(address).reinterpret(bytes);
    }

    static void unmap(MemorySegment memory) {
        if ((int) call("munmap", memory.address(), memory.byteSize(), 0, 0, 0) != 0) {
            throw new IllegalStateException("munmap refused the table's memory");
        }
    }

    private static long call(String name, long a, long b, long c, long d, long e) {
        MemorySegment function = Linker.nativeLinker().defaultLookup().findOrThrow(name);
        try {
            return (long) CALL.invokeExact(function, a, b, c, d, e, 0L);
        } catch (Throwable failure) {
            throw new IllegalStateException("cannot call " + name, failure);
        }
    }
}
