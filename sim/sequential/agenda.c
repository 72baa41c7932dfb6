#include "sim/sequential/agenda.h"

#include "sim/logic/levels.h"

bool flt_agenda_init(flt_agenda *agenda, const flt_circuit *c) {
    *agenda = (flt_agenda){.level_of = FLT_NEW(uint32_t, c->n_nodes), .is_due = FLT_NEW(bool, c->n_nodes)};
    if (!agenda->level_of || !agenda->is_due) return false;
    agenda->n_levels = flt_find_levels(c, agenda->level_of);
    agenda->levels = FLT_NEW(flt_agenda_level, agenda->n_levels);
    agenda->entries = FLT_NEW(uint32_t, (size_t)c->n_nodes + agenda->n_levels);
    if (!agenda->levels || !agenda->entries) return false;
    for (flt_node node = 0; node < c->n_nodes; node++) agenda->levels[agenda->level_of[node]].end++;
    for (uint32_t i = 0, first = 0; i < agenda->n_levels; i++) {
        uint32_t room = agenda->levels[i].end + 1;
        agenda->levels[i] = (flt_agenda_level){first, first, first};
        first += room;
    }
    return true;
}

void flt_agenda_release(flt_agenda *agenda) {
    free(agenda->levels);
    free(agenda->level_of);
    free(agenda->entries);
    free(agenda->is_due);
}

void flt_agenda_add_forced(flt_agenda *agenda, flt_node node, uint32_t index) {
    flt_agenda_level *level = &agenda->levels[agenda->level_of[node]];
    agenda->entries[level->end++] = index;
    level->end_of_forced = level->end;
    agenda->is_due[node] = true;
}

void flt_agenda_remove_forced(flt_agenda *agenda, flt_node node) {
    flt_agenda_level *level = &agenda->levels[agenda->level_of[node]];
    level->end = level->end_of_forced = level->first;
    agenda->is_due[node] = false;
}

void flt_agenda_clear(flt_agenda *agenda) {
    for (flt_agenda_level *level = agenda->levels; level < agenda->levels + agenda->n_levels; level++)
        while (level->end > level->end_of_forced) agenda->is_due[agenda->entries[--level->end]] = false;
}
