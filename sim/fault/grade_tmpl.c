/* Parallel-pattern fault simulation of one region after another, for one instruction set.
 *
 * Critical-path tracing finds the patterns on which a live fault flips the stem. The stem is flipped on just those, and
 * the wave is followed until each lane has been observed or has died out.
 *
 * Under X this stays exact. Simulation is monotonic, so a line that is X on either side of a fault cannot cause a 0
 * against a 1 downstream, and only true flips need tracing. */
#include "sim/fault/trace_tmpl.h"
#include "sim/logic/wave_tmpl.h"

/* A wave that narrows to a single stem this many times is in a ladder of reconverging gates. Its stem is then simulated
 * on every lane, so that the memo can answer for the stems before it. */
enum { LADDER_RUNGS = 32 };
/* Checking one excited step in retire_late costs about as much as evaluating this many gates. */
enum { LOOK_COST = 2 };

FLT_INLINE uint64_t *memo_of(const flt_grader *g, flt_node stem, flt_shape shape) {
    return g->memos + 2 * shape.n_words * (stem & (g->n_memos - 1));
}

/* The lanes on which the tester compares a sink. */
FLT_INLINE const uint64_t *strobes_of(const flt_grader *g, flt_node sink, flt_shape shape) {
    return g->strobes ? g->strobes + (sink - g->wave.circuit->first_sink) * shape.n_words : g->valid;
}

/* Retires the lanes on which a node has flipped, among `strobes` unless that is NULL. Tells whether any stay active. */
FLT_INLINE bool observe(uint64_t *active, uint64_t *seen, const uint64_t *strobes, const uint64_t *now,
                        const uint64_t *old, flt_shape shape) {
    vec left = {0};
    FOR_EACH_VECTOR(w, shape) {
        vec flipped = lanes_opposite(now, old, w, shape) & load(active + w);
        if (strobes) flipped &= load(strobes + w);
        vec rest = load(active + w) ^ flipped;
        store(seen + w, load(seen + w) | flipped);
        store(active + w, rest);
        left |= rest;
    }
    return any(left);
}

/* The same at each sink that reads the node, under its own strobes. Behind a compactor, a flip-flop only notes
 * its change. Sinks come last among the readers. */
static bool observe_strobed(flt_grader *g, flt_node node, uint64_t *seen, const uint64_t *now, const uint64_t *old,
                            flt_shape shape) {
    const flt_circuit *c = g->wave.circuit;
    const flt_node *readers = c->fanout + c->gates[node].fanout_at;
    flt_node first_cell = flt_state_sink(c, 0);
    for (uint32_t i = c->gates[node].n_fanout; i-- > 0 && readers[i] >= c->first_sink;) {
        if (g->channels.patterns && readers[i] >= first_cell)
            flt_channel_view_change(&g->channels, readers[i] - first_cell, now, old);
        else if (!observe(g->active, seen, strobes_of(g, readers[i], shape), now, old, shape))
            return false;
    }
    return true;
}

/* The whole wave has narrowed to one stem. Retires the lanes for which that stem's memo has the result, and tells
 * whether any stay active. */
FLT_INLINE bool recall(uint64_t *active, uint64_t *seen, const uint64_t *memo, const uint64_t *now, const uint64_t *old,
                       flt_shape shape) {
    vec left = {0};
    FOR_EACH_VECTOR(w, shape) {
        vec flipped = lanes_opposite(now, old, w, shape) & load(active + w);
        vec rest = flipped & ~load(memo + w);
        store(seen + w, load(seen + w) | (flipped & load(memo + shape.n_words + w)));
        store(active + w, rest);
        left |= rest;
    }
    return any(left);
}

/* A region's steps, and the length of the grader's `excited`. A length of 0 means that no lane may be retired early. */
typedef struct {
    const flt_step *steps;
    uint32_t n_excited;
} traced;

/* Only a fault's first detection counts, so this retires the lanes that come after a known detection of every fault in
 * the region. They are removed from the memo too, as their result stays unknown. Tells whether any lanes stay
 * active. */
FLT_INLINE bool retire_late(flt_grader *g, traced region, uint64_t *memo, const uint64_t *seen, flt_shape shape) {
    _Alignas(vec) uint64_t needed[FLT_WIDE_WORDS];
    FOR_EACH_VECTOR(w, shape) store(needed + w, spread(false));
    for (uint32_t k = 0; k < region.n_excited; k++) {
        const flt_step *step = &region.steps[g->excited[k]];
        const uint64_t *path = g->paths + g->excited[k] * shape.n_words;
        for (unsigned value = 0; value < 2; value++) {
            if (!is_live(g, step->class_of[value])) continue;
            for (size_t w = 0; w < shape.n_words; w++) {
                flt_rails good = flt_row_get(g->good + step->node * flt_stride(shape), w, shape);
                uint64_t lanes = (value ? good.zeros : good.ones) & path[w];
                uint64_t detecting = lanes & seen[w];
                needed[w] |= lanes & (detecting - 1) & ~detecting;
                if (detecting) break;
            }
        }
    }
    vec left = {0};
    FOR_EACH_VECTOR(w, shape) {
        vec late = load(g->active + w) & ~load(needed + w);
        store(memo + w, load(memo + w) ^ late);
        store(g->active + w, load(g->active + w) ^ late);
        left |= load(g->active + w);
    }
    return any(left);
}

struct wave_context {
    flt_grader *g;
    flt_node stem;
    traced region;
    uint64_t *active, *seen;
    uint32_t n_evals, n_rungs;
    uint32_t next_look; /* the number of evaluations at which retire_late runs next */
    uint32_t *note;     /* where the next one goes, or NULL */
};

FLT_INLINE bool on_change(wave_context *context, flt_wave *wave, flt_drain *drain, flt_node node, const flt_gate *gate,
                          const uint64_t *now, const uint64_t *old, flt_shape shape) {
    flt_grader *g = context->g;
    uint64_t *active = context->active, *seen = context->seen;
    bool narrows = !gate->observed && flt_drain_is_empty(drain) && gate->n_fanout > 1;
    if (context->note) *context->note++ = flt_note(node, narrows ? FLT_NOTE_LINK : FLT_NOTE_CHANGE);
    if (gate->observed) {
        bool goes_on =
            g->strobes ? observe_strobed(g, node, seen, now, old, shape) : observe(active, seen, NULL, now, old, shape);
        if (!goes_on) return false;
        if (context->region.n_excited && context->n_evals >= context->next_look) {
            context->next_look = context->n_evals + context->n_evals / 2 + LOOK_COST * context->region.n_excited;
            if (!retire_late(g, context->region, memo_of(g, context->stem, shape), seen, shape)) return false;
        }
        if (!shape.ternary && !g->strobes) return true; /* No active lane differs any more. */
    } else if (narrows) {
        if (has_memo(g, node) && !recall(active, seen, memo_of(g, node, shape), now, old, shape)) return false;
        context->n_rungs++;
    }
    flt_wave_change(wave, node, now);
    add_readers(drain, wave->circuit, gate);
    return true;
}

/* Flips a stem on the active lanes, and adds those that are observed to `seen`. Returns how often the wave narrowed to
 * one stem. */
FLT_INLINE uint32_t flip_stem(flt_grader *g, flt_node stem, traced region, uint64_t *seen, flt_shape shape) {
    flt_wave wave = g->wave;
    flip(wave.scratch, wave.row[stem], shape);
    if (g->strobes && !observe_strobed(g, stem, seen, wave.scratch, wave.row[stem], shape)) return 0;
    flt_wave_change(&wave, stem, wave.scratch);
    flt_drain drain = flt_drain_begin(&wave.queue, stem);
    add_readers(&drain, wave.circuit, &wave.circuit->gates[stem]);
    wave_context context = {g, stem, region, g->active, seen, .next_look = LOOK_COST * region.n_excited};
    if (g->notes && g->notes->n + wave.circuit->n_nodes <= g->notes->capacity) {
        context.note = g->notes->at + g->notes->n;
        *context.note++ = flt_note(stem, FLT_NOTE_START);
    }
    /* Sinks are not evaluated: a change is seen at the observed node that drives them. */
    wave_options options = {.lanes = context.active, .n_evals = &context.n_evals, .skips_sinks = true};
    propagate(&wave, drain, options, &context, shape);
    flt_wave_undo(&wave);
    g->n_gate_evals += context.n_evals;
    /* A wave that has detected something is unlikely to come again. */
    vec detected = {0};
    if (context.note) FOR_EACH_VECTOR(w, shape) detected |= load(seen + w);
    if (context.note && !any(detected)) g->notes->n = (size_t)(context.note - g->notes->at);
    return context.n_rungs;
}

/* The lanes, among the active ones, on which a flip of the stem is observed. */
FLT_INLINE const uint64_t *observe_stem(flt_grader *g, flt_node stem, traced region, flt_shape shape) {
    uint64_t *memo = memo_of(g, stem, shape);
    uint64_t *seen = memo + shape.n_words;
    g->memo_keys[stem & (g->n_memos - 1)] = (flt_memo_key){stem, g->first_pattern};
    const uint64_t *cares = g->cares ? g->cares + g->care_map->nodes[stem].plane * shape.n_words : NULL;
    vec left = {0};
    FOR_EACH_VECTOR(w, shape) {
        vec hidden = cares ? ~load(cares + w) : spread(false), lanes = load(g->active + w) & ~hidden;
        store(g->active + w, lanes);
        store(memo + w, lanes | hidden);
        store(seen + w, spread(false));
        left |= lanes;
    }
    if (!any(left)) return seen;
    for (;;) {
        uint32_t n_rungs = flip_stem(g, stem, region, seen, shape);
        if (g->channels.n_changed) flt_channel_view_end(&g->channels, g->active, seen);
        if (n_rungs < LADDER_RUNGS) break;
        region.n_excited = 0;
        vec missing = {0};
        FOR_EACH_VECTOR(w, shape) {
            vec lanes = load(g->valid + w) & ~load(memo + w);
            store(g->active + w, lanes);
            store(memo + w, load(memo + w) | lanes);
            missing |= lanes;
        }
        if (!any(missing)) break;
    }
    return seen;
}

FLT_INLINE uint32_t first_pattern_among(const flt_grader *g, const uint64_t *lanes, flt_shape shape) {
    size_t w = 0;
    while (!lanes[w]) w++;
    if (!g->numbers) return g->first_pattern + (uint32_t)(64 * w + flt_lowest_bit(lanes[w]));
    uint32_t first = FLT_NONE;
    for (; w < shape.n_words; w++)
        for (uint64_t rest = lanes[w]; rest; rest &= rest - 1)
            first = FLT_MIN(first, g->numbers[64 * w + flt_lowest_bit(rest)]);
    return first;
}

/* Records the detections of one class, whose line is stuck at `value`. */
FLT_INLINE void credit(flt_grader *g, uint32_t class_index, bool value, const uint64_t *row, const uint64_t *path,
                       const uint64_t *seen, flt_shape shape) {
    uint64_t *detecting = g->active;
    vec found = {0};
    FOR_EACH_VECTOR(w, shape) {
        vec lanes = lanes_at(row, w, !value, shape) & load(path + w) & load(seen + w);
        store(detecting + w, lanes);
        found |= lanes;
    }
    if (!any(found)) return;
    if (g->detections) {
        memcpy(g->detections->planes + g->detections->n * shape.n_words, detecting, shape.n_words * sizeof *detecting);
        g->detections->classes[g->detections->n++] = class_index;
        return;
    }
    if (__atomic_load_n(&g->first[class_index], __ATOMIC_RELAXED) > g->first_pattern)
        lower_first(&g->first[class_index], first_pattern_among(g, detecting, shape));
    if (!g->n_detections) return;
    uint32_t count = 0;
    for (size_t w = 0; w < shape.n_words; w++) count += flt_popcount(detecting[w]);
    g->n_detections[class_index] += count;
}

FLT_INLINE void grade_region(flt_grader *g, flt_region region, flt_shape shape) {
    const flt_step *steps = g->plan->steps + region.first_step;
    uint32_t n_excited = trace_region(g, steps, shape);
    if (!n_excited) return;

    traced first_only = {steps, g->n_detections || g->detections || g->numbers ? 0 : n_excited};
    const uint64_t *seen =
        region.stem == FLT_NONE ? strobes_of(g, region.root, shape) : observe_stem(g, region.stem, first_only, shape);
    vec found = {0};
    FOR_EACH_VECTOR(w, shape) found |= load(seen + w);
    if (!any(found)) return;
    for (uint32_t k = 0; k < n_excited; k++) {
        const flt_step *step = &steps[g->excited[k]];
        const uint64_t *path = g->paths + g->excited[k] * shape.n_words;
        for (unsigned value = 0; value < 2; value++)
            if (is_live(g, step->class_of[value]))
                credit(g, step->class_of[value], value, g->wave.row[step->node], path, seen, shape);
    }
}

FLT_INLINE void grade_as(flt_grader *g, uint32_t first_region, uint32_t end_region, flt_shape shape) {
    for (uint32_t r = first_region; r < end_region; r++) grade_region(g, g->plan->regions[r], shape);
}

void FLT_VARIANT(flt_grade)(flt_grader *grader, uint32_t first_region, uint32_t end_region) {
    if (grader->checks)
        FLT_VARIANT(flt_grade_parities)(grader, first_region, end_region);
    else
        FLT_SPECIALIZE(grader->wave.shape, grade_as, grader, first_region, end_region);
}
