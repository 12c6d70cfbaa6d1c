/* An exponential histogram that speaks the counter protocol.
 *
 *     cc -O2 -o /tmp/counter examples/c/counter.c
 *     fehcheck certify --exec /tmp/counter --reference eh
 */
#include <stdio.h>
#include <string.h>

enum { MAX_K = 254, LEVELS = 32 };

/* times[i] holds the held[i] buckets of size 2^i, oldest first. */
static long long times[LEVELS][MAX_K + 2], now, total, window;
static int held[LEVELS], levels, k;

static long long last(void) { return (1LL << levels) / 2; }

static void drop(int level, int n) {
    held[level] -= n;
    memmove(times[level], times[level] + n, held[level] * sizeof now);
}

/* Adds one bit and returns the estimate. */
static long long add(int bit) {
    now++;
    if (levels > 0 && times[levels - 1][0] <= now - window) {
        total -= last();
        drop(levels - 1, 1);
        if (held[levels - 1] == 0) levels--;
    }
    total += bit;
    long long time = now;
    for (int i = 0; bit; i++) {
        if (i == levels) held[levels++] = 0;
        times[i][held[i]++] = time;
        if (held[i] <= (i == 0 ? k + 1 : (k + 1) / 2 + 1)) break;
        time = times[i][1];
        drop(i, 2);
    }
    return total - last() / 2;
}

int main(void) {
    static char line[65536 + 16];
    while (fgets(line, sizeof line, stdin)) {
        int items = 0;
        if (sscanf(line, "new %lld %d", &window, &k) == 2) {
            now = total = levels = 0;
            fputs(k <= MAX_K ? "ok" : "skip", stdout);
        } else if (strncmp(line, "add ", 4) == 0) {
            for (char *bit = line + 4; *bit == '0' || *bit == '1'; bit++)
                printf("%s%lld", items++ ? " " : "", add(*bit == '1'));
        } else {
            for (int i = levels - 1; i >= 0; i--)
                for (int j = 0; j < held[i]; j++)
                    printf("%s%lld:%lld", items++ ? " " : "", 1LL << i, now - times[i][j]);
        }
        putchar('\n');
        fflush(stdout);
    }
    return 0;
}
