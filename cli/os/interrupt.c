#include "cli/os/interrupt.h"

#include <stdatomic.h>
#include <stddef.h>
#include <time.h>

/* timeout(1) signals the process and then its group. Signals within this time count as one request. */
enum { ECHO_MS = 100 };

static struct sigaction displaced[NSIG];
static atomic_llong first_ms; /* 0 until a signal comes */
static atomic_int caught, follower;

static void pass_on(void) {
    int number = caught;
    sigaction(number, &displaced[number], NULL);
    raise(number);
}

static void tell_follower(void) {
    pid_t child = follower;
    if (child && caught) kill(child, caught);
}

static void note_signal(int number) {
    caught = number;
    tell_follower();
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    long long now_ms = 1 + 1000LL * now.tv_sec + now.tv_nsec / 1000000, earlier_ms = 0;
    if (!atomic_compare_exchange_strong(&first_ms, &earlier_ms, now_ms) && now_ms - earlier_ms > ECHO_MS) pass_on();
}

void flt_interrupt_catch(int number) {
    if (sigaction(number, NULL, &displaced[number]) != 0 || displaced[number].sa_handler == SIG_IGN) return;
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

bool flt_interrupted(void) { return first_ms != 0; }

void flt_interrupt_share(pid_t child) {
    follower = child;
    tell_follower();
}

void flt_interrupt_pass_on(void) {
    if (flt_interrupted()) pass_on();
}
