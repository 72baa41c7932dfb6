/* Where each search gives up, and what happens then.
 *
 * Every limit counts work and none counts time, so results are the same on every machine. Changing one changes results.
 * Limits that users set, such as the conflicts of a SAT proof, are in the public headers. */
#ifndef FLT_BASE_SEARCH_LIMITS_H
#define FLT_BASE_SEARCH_LIMITS_H

/* Tracing clocks and scan chains */
enum {
    /* Decisions in the search for port values that justify a value on a net. Control logic is shallow, so a longer
     * search has most likely strayed into the data path. The value then counts as out of reach. */
    FLT_JUSTIFY_DECISIONS = 32,
    FLT_JUSTIFY_BACKTRACKS = 64,
    /* A scan multiplexer that synthesis has merged into other logic is traced by splitting cases, which can take
     * exponential time. Past any of these limits, the flip-flop is taken to have no scan path. */
    FLT_TRACE_CONE_NETS = 256,
    FLT_TRACE_SOURCES = 32,
    FLT_TRACE_SPLITS = 4096,
    /* Latches between two scan cells. Two in a row already make a cell of their own, so with more the chain is broken.
     */
    FLT_TRACE_LATCHES = 8,
    /* The root cause of a violation is sought for each cell that suffers. Past this many nets, the pin is blamed. */
    FLT_BLAME_CONE_NETS = 1024,
    /* Each trial of a test mode traces the whole design. The trials may visit this many nets in all, but their number
     * stays between these bounds. The best mode so far is then taken. */
    FLT_MODE_VISITED_NETS = 1 << 24,
    FLT_MODE_MIN_TRIALS = 32,
    FLT_MODE_MAX_TRIALS = 2048,
    /* Flip-flops and latches that may set each other off after one change of the inputs, as in a ripple counter. */
    FLT_SETTLING_ROUNDS = 64
};

/* A netlist's own codec */
enum {
    /* The decision diagrams that prove its compactor. Past any of these, it is refused. */
    FLT_COMPACTOR_NODES_A_CHAIN = 1 << 12,
    FLT_COMPACTOR_NODES = 1 << 22,
    FLT_COMPACTOR_VARIABLES = 1 << 15,
    /* Pins that are read in simulating its faults under the chain test. Those that are left get no credit from it. */
    FLT_CODEC_FAULT_WORK = 1 << 27
};

/* Checking buses. Past either limit, a bus is reported as one whose drivers may fight. */
enum {
    FLT_BUS_SPLITS = 2048,         /* cases for each bus: enough for a decoder with ten inputs */
    FLT_BUS_VISITED_NETS = 1 << 26 /* for all buses together */
};

/* Compiling */
enum {
    /* Rounds of finding the pads that the tester may drive. Each adds a copy of the logic behind their enables, and the
     * second is for enables that come in through other pads. A pad that would need more is not driven. */
    FLT_PAD_TRIALS = 2
};

/* Test generation */
enum {
    /* Random patterns, which find the easy faults more cheaply than a search does, and rank the rest by ease. */
    FLT_ATPG_RANDOM_PATTERNS = 2048,
    /* The first search to classify a fault takes only the paths within about so many nodes, and few conflicts. */
    FLT_ATPG_NEAR_NODES = 100,
    FLT_ATPG_NEAR_CONFLICTS = 20,
    /* Conflicts in the second, which takes all paths, and the words that its learnt clauses may take. It neither
     * restarts nor forgets a clause, so past these the SAT solver does better. */
    FLT_ATPG_CONFLICTS = 200,
    FLT_ATPG_LEARNT_WORDS = 1 << 16,
    /* So many conflicts suggest that a fault is hard or redundant. Decisions then follow the learnt clauses first,
     * which shortens proofs, but gives tests with more bits. */
    FLT_ATPG_GUIDED_CONFLICTS = 10,
    /* Under a codec, a fault gets so many further cubes before it is called not encodable. Each may take so many
     * conflicts, and is tried with so many fills. */
    FLT_ATPG_RETRIES = 16,
    FLT_ATPG_RETRY_CONFLICTS = 100,
    FLT_ATPG_RETRY_FILLS = 8,
    /* Conflicts for the primary fault of a test cube. Few will do, as a known test for it can be copied instead. */
    FLT_PACK_FIRST_CONFLICTS = 30,
    /* Conflicts for each secondary fault. Fewer still, as a fault that does not fit waits for another cube. */
    FLT_PACK_LATER_CONFLICTS = 5,
    /* Nodes of a fault's cone in a cube, after which no further observed ones are sought. */
    FLT_PACK_CONE_NODES = 200,
    /* The cubes of a round cannot take account of each other. That costs little in a long set, and far from its end. So
     * a round has no more cubes than leaves this many rounds in all, and this many to come. */
    FLT_PACK_ROUNDS = 32,
    FLT_PACK_ROUNDS_AHEAD = 4,
    /* Visits to clauses and gates that a cube may waste on faults that do not fit before it counts as full, and the
     * nodes of the circuit for each further one. The allowance doubles with each effort. */
    FLT_PACK_WASTED_VISITS = 2000,
    FLT_PACK_NODES_A_VISIT = 16,
    /* So many such allowances go first to faults whose justification is deferred. They are the most urgent ones, and
     * would seldom fit otherwise. */
    FLT_PACK_DEFERRED_SHARES = 2,
    /* The faults of a fan-out-free region mostly fail to fit a cube for the same reason. After this many failures, the
     * region's other faults are not tried in that cube. */
    FLT_PACK_STEM_FAILURES = 2,
    /* Repacking a long set ends early once a turn saves less than one pattern in so many, a number that doubles with
     * each effort. A short set is quick to repack, and gains by fits and starts. */
    FLT_PACK_LONG_SET = 256,
    FLT_PACK_LEAST_GAIN = 3,
    /* Tries to find a pattern that differs from all earlier ones. A fault may have fewer tests than were asked for.
     * The first few prefer cheap tests, and the rest take any. */
    FLT_PACK_CHEAP_ATTEMPTS = 4,
    FLT_PACK_ATTEMPTS = 32
};

/* SAT */
enum {
    /* The first window around a fault: nodes after it, and nodes in all. Most redundancy is local, and a small formula
     * is quick to set up. */
    FLT_SAT_LOCAL_FORWARD = 32,
    FLT_SAT_LOCAL_NODES = 256,
    /* Conflicts for each window but the last. The smaller windows are only shortcuts: the last decides what they leave
     * open. */
    FLT_SAT_TRIAL_CONFLICTS = 200
};

/* Telling dies apart */
enum {
    /* Conflicts for a pattern that would be better than the last resort: with fewer captures, or safe on a bad die. */
    FLT_PARTING_TRIAL_CONFLICTS = 1000,
    /* Conflicts for each way to pulse the clocks, before any of them gets the whole limit. */
    FLT_PARTING_FIRST_CONFLICTS = 300,
    /* Solutions that a decompressor cannot deliver, each of which teaches the next question why. */
    FLT_PARTING_STREAM_TRIES = 12,
    /* Passes of SAT and simulation over many dies. Three mostly do; dies that are left together are not proved. */
    FLT_SPLIT_PASSES = 24,
    /* Cubes in one pass, so that each begins several of the 512 candidates. The other pairs wait. */
    FLT_SPLIT_CUBES = 64,
    /* Work is counted in literals of formulas, and so many conflicts cost about as much as setting one up. A pass ends
     * with its first cube after the second figure. All passes may take the third for each conflict of the user's limit;
     * the dies that are then left together are not proved. */
    FLT_CONFLICTS_A_SET_UP = 400,
    FLT_SPLIT_PASS_WORK = 3 << 20,
    FLT_SPLIT_WORK_A_CONFLICT = 10000,
    /* A round of diagnostic test generation keeps the candidates that gain at least this percentage of what its best
     * does. More gives a few patterns less, for more rounds. */
    FLT_DIAGNOSTIC_LEAST_GAIN = 90,
    /* Rivals with which SAT may fail to decide a die, before it is left to chance. */
    FLT_SPLIT_FAILURES = 2,
    /* Combinations of a callout's suspects that are told apart. With more, each suspect is tried only beside the
     * likeliest of the other groups, and no tie is proved. */
    FLT_REFINE_DIES = 1024,
    /* Bridges of one class that are told apart. Of a larger class no tie is proved. */
    FLT_REFINE_PARTNERS = 32,
    /* Patterns for each pair of suspects, where one acts only at times. */
    FLT_REFINE_REPEATS = 16
};

/* Self-test */
enum {
    /* Sets of phase-shifter taps tried for a chain. A short PRPG may have no free phase, and then the report says
     * that chains overlap. */
    FLT_PHASE_SHIFTER_DRAWS = 256,
    /* Swaps in a monitor's decoder tree, for each leaf, and the rows that all of them may visit. No swap costs gates,
     * so the search can stop anywhere; the second limit keeps a large test set from taking long. */
    FLT_PAIRING_TRIALS_PER_LEAF = 1000,
    FLT_PAIRING_ROW_VISITS = 100000000,
    /* Transients drawn to find one that reaches the MISR. There may be none, and then the experiment is refused. */
    FLT_TRANSIENT_DRAWS = 100000,
    /* Rounds of the iterative decoder. It ends by itself when nothing changes, but bits can flip to and fro for ever.
     */
    FLT_DECODER_ROUNDS = 48,
    /* Defects drawn for a decoder's experiment to find one that fails few enough patterns. There may be none, and then
     * the die has no defect. */
    FLT_EXPERIMENT_DRAWS = 10000
};

/* The joint search of diagnosis */
enum {
    /* Defects in one explanation, which is copied by value. Further ones leave their bits unexplained. */
    FLT_MAX_HYPOTHESES = 32,
    FLT_MAX_LOGIC_DEFECTS = 16,
    FLT_MAX_DEFECTS_A_CHAIN = 3,
    /* A rival that is e to this power less likely than the best is dropped: even thousands like it add up to nothing.
     * The first few are kept however they fit, as runners-up. */
    FLT_RIVAL_NATS = 14,
    FLT_MIN_RIVALS = 24,
    /* Of one proposal. Sites that could explain all mismatches are always simulated, and of the others those with the
     * most votes. Only the most helpful get the dearer models: every net as an aggressor, or their branches in sets. */
    FLT_MAX_PARTIAL_SITES = 768,
    FLT_MAX_VICTIMS = 24,
    FLT_MAX_OPEN_NETS = 4,
    /* Types of chain defect that are swept over all cells, of those that the flush test leaves open. */
    FLT_MAX_CHAIN_SWEEPS = 3,
    /* Stuck-at faults tried as the first members of an exact pair, and as the first and second of a triple. The work
     * grows with the square and the cube of a trace's size. Past this, such sets are found only one by one. */
    FLT_MAX_PAIR_TRIALS = 2000,
    FLT_MAX_TRIPLE_TRIALS = 400,
    /* Ties multiply from defect to defect. Further sets that give the log are not counted. */
    FLT_MAX_EXACT_SETS = 1 << 14,
    /* With no more cells and scan-in wires than this, every pair of defects is tried. On so few, two chain defects can
     * often stand in for each other in ways that no climb finds. */
    FLT_FEW_CELLS = 24,
    /* Climbs, and work in the unit of flt_match with an allowance for large circuits. Past these the search reports the
     * best that it has. */
    FLT_MAX_CLIMBS = 40,
    FLT_MAX_WORK = 18 << 20,
    FLT_MAX_WORK_A_NODE = 64,
    /* While the first climb adds defects, it may go on for so many turns like its last, up to so many times that work.
     */
    FLT_EARNED_TURNS = 4,
    FLT_MOST_EARNED = 8,
    /* After so much work with no gain, restarts that only rearrange the logic are passed over. */
    FLT_FRUITLESS_WORK = 200 << 10,
    FLT_FRUITLESS_WORK_A_NODE = 16
};

#endif
