/* Two threads add to one counter: under a lock if there is an argument, and otherwise in a race. A checker must report
 * the race, and must know enough of OpenMP to report nothing else. */
#include <stdio.h>

int main(int argc, char **argv) {
    int count = 0;
#pragma omp parallel num_threads(2)
    if (argc > 1) {
#pragma omp critical
        count++;
    } else {
        count++;
    }
    printf("%s counted %d\n", argv[0], count);
    return 0;
}
