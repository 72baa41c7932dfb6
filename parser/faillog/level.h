/* The letters in which testers give the state of a pin. */
#ifndef FLT_PARSER_FAILLOG_LEVEL_H
#define FLT_PARSER_FAILLOG_LEVEL_H

/* '0', '1', 'X' or 'Z'; NUL for a letter that is no state. */
static inline char flt_tester_level(char letter) {
    static const char levels[256] = {
        ['0'] = '0', ['L'] = '0', ['l'] = '0', ['1'] = '1', ['H'] = '1', ['h'] = '1',
        ['X'] = 'X', ['x'] = 'X', ['Z'] = 'Z', ['z'] = 'Z', ['T'] = 'Z', ['t'] = 'Z',
    };
    return levels[(unsigned char)letter];
}

#endif
