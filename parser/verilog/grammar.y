/* The grammar of structural Verilog. Values are indices into the tree's arenas, so none needs a destructor.
 *
 * Text that is not Verilog ends the parse. Verilog that is not structural only marks its module as refused, and the
 * error rule then passes over the rest of that module. */

%require "3.6"
%define api.pure full
%define api.prefix {flt_vl_}
%define api.token.prefix {VL_}
%define api.location.type {flt_vl_place}
%define parse.error custom
%locations
%param {void *flex} {flt_vl_parser *p}
%expect 0

%code requires {
#include "parser/verilog/parse.h"
}

%code {
#include <stdio.h>

/* Bison calls flt_vl_error alike when its stack is at the limit and when it cannot get memory for it. */
#define YYMAXDEPTH FLT_MAX_OPEN_SYMBOLS
#define YYMALLOC(n_bytes) grow_stack(p, n_bytes)
#define YYLLOC_DEFAULT FLT_FIRST_LOC

#define TRY(call) do { if (p->status != FLT_OK || (p->status = (call)) != FLT_OK) YYABORT; } while (0)
#define REFUSE(place, ...) do { TRY(flt_vl_refuse(p, place, __VA_ARGS__)); YYERROR; } while (0)
#define PIN(expr) TRY(flt_vl_add_pin(p, FLT_NONE, expr))
#define ROOT(expr) ((int32_t)(expr).end - 1)
#define NODE(result, leftmost, ...) TRY(flt_vl_add_operator(p, (flt_vl_node){__VA_ARGS__}, leftmost, &(result)))
#define UNARY(result, op, gate, a) NODE(result, a, FLT_VL_##op, gate, 0, ROOT(a), 0)
#define BINARY(result, op, gate, a, b) NODE(result, a, FLT_VL_##op, gate, 0, ROOT(a), ROOT(b))
#define NET(result, op, name, place, left, right) \
    TRY(flt_vl_add_net(p, (flt_vl_node){FLT_VL_##op, 0, 0, left, right}, name, place, &(result)))
#define STATEMENT(result, ...) TRY(flt_vl_add_statement(p, (flt_vl_statement){__VA_ARGS__}, &(result)))
#define ITEM(...) (p->item = (flt_vl_item){__VA_ARGS__})
#define NOT_AN_INITIAL_VALUE "'initial' belongs to behavioural code" FLT_VL_SYNTHESIZE

int flt_vl_lex(FLT_VL_STYPE *value, flt_vl_place *place, void *flex, flt_vl_parser *p);

static void *grow_stack(flt_vl_parser *p, size_t n_bytes) {
    void *stack = malloc(n_bytes);
    if (!stack) p->status = flt_fail_memory(p->err);
    return stack;
}

static void flt_vl_error(const flt_vl_place *place, void *flex, flt_vl_parser *p, const char *message) {
    (void)flex, (void)message;
    if (p->status != FLT_OK) return;
    (void)flt_vl_fail(p, *place, "this is nested deeper than the limit of %d open brackets, operators and operands",
                      FLT_MAX_OPEN_SYMBOLS);
}
}

%union {
    flt_span token;
    flt_vl_symbol symbol;
    flt_vl_span expr;
    int32_t integer;
    uint32_t statement;
    flt_vl_constant constant;
}

%token END_OF_FILE 0 "the end of the file"
%token <symbol> NAME "a name"
%token <token> NUMBER "a number" TIMING_CHECK "a timing check"
%token <integer> DIRECTION "a port direction" NET_TYPE "a net type" GATE "a gate" EDGE "a clock edge"
%token <integer> BUFIF "'bufif'" NOTIF "'notif'" PULL "a pull" PARAMETER "'parameter'"
%token <integer> EQUALITY "'=='" PRODUCT "'*'" SHIFT "a shift"
%token MODULE "'module'" PRIMITIVE "'primitive'" ENDMODULE "'endmodule'" REG "'reg'" SIGNED "'signed'"
%token ASSIGN "'assign'" NMOS "'nmos'" DELAY "a delay" ROW "a row of a table" DEFPARAM "'defparam'"
%token ALWAYS "'always'" ALWAYS_LATCH "'always_latch'" ANY_EVENT "'(*)'" INITIAL_BLOCK "'initial'"
%token BEGIN "'begin'" END "'end'" IF "'if'" ELSE "'else'" INTEGER "'integer'" REAL "'real'"
%token LITERAL "a string or a real number" SYSTEM_NAME "a system function"
%token AND_AND "'&&'" OR_OR "'||'" NAND "'~&'" NOR "'~|'" XNOR "'~^'" TRANSFER "'<='" PLUS "'+'" MINUS "'-'"
%token OPERATOR "an operator"
%token BEHAVIOUR UNSUPPORTED STRAY /* in no rule */

%type <symbol> instance_name path
%type <integer> index
%type <expr> expr optional_expr operand operands delay
%type <statement> statement
%type <constant> constant typical

%precedence IF
%precedence ELSE
%right '?' ':'
%left OR_OR
%left AND_AND
%left '|'
%left '^' XNOR
%left '&'
%left EQUALITY
%left SHIFT
%left PLUS MINUS
%left PRODUCT
%precedence OPERATOR /* its value is unknown, however it binds */
%precedence UNARY_OPERATOR

%%

file
    : %empty
    | file module                       { TRY(flt_vl_end_module(p)); yyerrok; }
    | file ';'
    ;

module
    : module_name parameter_ports ports items ENDMODULE
    | module_name error ENDMODULE
    ;

module_name
    : MODULE NAME                       { TRY(flt_vl_begin_module(p, $2, @1)); }
    | PRIMITIVE NAME                    { TRY(flt_vl_begin_module(p, $2, @1));
                                          p->module->is_primitive = true; }
    ;

ports
    : port_list ';'                     { TRY(flt_vl_end_ports(p)); }
    ;

port_list
    : %empty
    | '(' pins ')'
    | '(' ansi_ports ')'
    ;

ansi_ports
    : port_head ansi_port
    | ansi_ports ',' port_head ansi_port
    | ansi_ports ',' ansi_port
    ;

ansi_port
    : NAME initial_value                { flt_vl_span net;
                                          TRY(flt_vl_declare(p, $1, @1));
                                          NET(net, NET, $1, @1, 0, 0);
                                          PIN(net); }
    ;

items
    : %empty
    | items item ';'
    | items always
    | items initial_head BEGIN initials END
                                        { p->in_initial = false; }
    | items ROW                         { TRY(flt_vl_add_row(p, p->row.at, @2)); }
    | items TIMING_CHECK                { TRY(flt_vl_add_timing_check(p, $2, @2)); }
    | items ';'
    ;

item
    : port_head names
    | net_head nets
    | reg_head regs
    | assign_head assignments
    | instance_head instances
    | parameter_head parameters
    | DEFPARAM defparams
    | initial_head initial              { p->in_initial = false; }
    ;

initials
    : %empty
    | initials initial ';'
    ;

initial
    : NAME transfer NUMBER              { flt_vl_span net;
                                          NET(net, NET, $1, @1, 0, 0);
                                          uint32_t reg = flt_vl_sole_net(p->design, net);
                                          if (reg == FLT_NONE || !p->design->nets.at[reg].is_reg)
                                              REFUSE(p->item.place, NOT_AN_INITIAL_VALUE);
                                          TRY(flt_vl_note_initial_value(p, $3, @3)); }
    ;

initial_head
    : INITIAL_BLOCK                     { p->in_initial = true; p->item.place = @1; }
    ;

/* Declarations */

port_head
    : direction port_type sign range
    ;

direction
    : DIRECTION                         { p->declaration = (flt_vl_net){.direction = (uint8_t)$1}; }
    ;

port_type
    : %empty
    | REG                               { p->declaration.is_reg = true; }
    | NET_TYPE                          { p->declaration.type = (uint8_t)$1; }
    ;

net_head
    : NET_TYPE                          { p->declaration = (flt_vl_net){.type = (uint8_t)$1};
                                          ITEM(.kind = FLT_VL_ASSIGN); }
      sign range delay
    ;

reg_head
    : REG                               { p->declaration = (flt_vl_net){.is_reg = true}; }
      sign range
    ;

sign
    : %empty
    | SIGNED                            { p->declaration.is_signed = true; }
    ;

range
    : %empty
    | '[' index ':' index ']'           { p->declaration.is_bus = true;
                                          p->declaration.left = $2;
                                          p->declaration.right = $4; }
    ;

names
    : name
    | names ',' name
    ;

name
    : NAME                              { TRY(flt_vl_declare(p, $1, @1)); }
    | NAME '['                          { REFUSE(@1, "arrays and memories are not supported" FLT_VL_SYNTHESIZE); }
    ;

nets
    : net
    | nets ',' net
    ;

net
    : name
    | NAME '=' expr                     { flt_vl_span net;
                                          TRY(flt_vl_declare(p, $1, @1));
                                          NET(net, NET, $1, @1, 0, 0);
                                          PIN(net);
                                          PIN($3);
                                          TRY(flt_vl_add_item(p, FLT_NONE, @1)); }
    ;

regs
    : name initial_value
    | regs ',' name initial_value
    ;

initial_value
    : %empty
    | '=' NUMBER                        { if (!p->declaration.is_reg) REFUSE(@1, "only a reg can have an initial value");
                                          TRY(flt_vl_note_initial_value(p, $2, @2)); }
    ;

/* Parameters */

parameter_ports
    : %empty
    | '#' '(' ')'
    | '#' '(' parameter_port_list ')'
    ;

parameter_port_list
    : parameter_head parameter
    | parameter_port_list ',' parameter_head parameter
    | parameter_port_list ',' parameter
    ;

parameter_head
    : PARAMETER                         { p->declaration = (flt_vl_net){0}; p->is_local_parameter = $1; }
      parameter_type
    ;

parameter_type
    : sign range
    | INTEGER                           { p->declaration = (flt_vl_net){.left = 31, .is_bus = true, .is_signed = true}; }
    | REAL
    ;

parameters
    : parameter
    | parameters ',' parameter
    ;

parameter
    : NAME '=' typical                  { TRY(flt_vl_add_parameter(p, $1, $3)); }
    ;

defparams
    : defparam
    | defparams ',' defparam
    ;

defparam
    : path NAME '=' typical             { p->needs_source = true;
                                          TRY(flt_vl_add_defparam(p, $1, @1, $2, $4)); }
    ;

path
    : NAME '.'                          { $$ = $1; }
    | NAME '[' index ']' '.'            { $$ = FLT_NONE; }
    | path NAME '.'                     { $$ = FLT_NONE; }
    | path NAME '[' index ']' '.'       { $$ = FLT_NONE; }
    ;

/* Assignments and instances */

/* After the name of a module, these are values for its parameters. */
delay
    : %empty                            { $$ = (flt_vl_span){0}; }
    | DELAY                             { $$ = (flt_vl_span){(uint32_t)p->design->overrides.n, (uint32_t)p->design->overrides.n + 1};
                                          TRY(flt_vl_add_override(p, FLT_NONE, FLT_VL_NO_VALUE)); }
    | '#' '(' ')'                       { $$ = (flt_vl_span){0}; }
    | '#' '('                           <integer>{ $$ = (int32_t)p->design->overrides.n; }
      overrides ')'                     { $$ = (flt_vl_span){(uint32_t)$3, (uint32_t)p->design->overrides.n}; }
    ;

overrides
    : override
    | overrides ',' override
    ;

override
    : typical                           { TRY(flt_vl_add_override(p, FLT_NONE, $1)); }
    | '.' NAME '(' typical ')'          { TRY(flt_vl_add_override(p, $2, $4)); }
    | '.' NAME '(' ')'
    ;

assign_head
    : ASSIGN delay                      { ITEM(.kind = FLT_VL_ASSIGN); }
    ;

assignments
    : assignment
    | assignments ',' assignment
    ;

assignment
    : operand '=' expr                  { PIN($1); PIN($3); TRY(flt_vl_add_item(p, FLT_NONE, @1)); }
    ;

instance_head
    : GATE delay                        { ITEM(.kind = FLT_VL_GATE, .gate = (uint8_t)$1); }
    | BUFIF delay                       { ITEM(.kind = FLT_VL_TRISTATE, .gate = FLT_GATE_BUF, .is_active_low = $1); }
    | NOTIF delay                       { ITEM(.kind = FLT_VL_TRISTATE, .gate = FLT_GATE_NOT, .is_active_low = $1); }
    | PULL                              { ITEM(.kind = FLT_VL_PULL, .gate = (uint8_t)$1); }
    | NMOS delay                        { ITEM(.kind = FLT_VL_NMOS); }
    | NAME delay                        { ITEM(.kind = FLT_VL_INSTANCE, .module = $1, .overrides = $2);
                                          p->needs_source |= flt_vl_count($2) > 0; }
    /* sky130 has `UNIT_DELAY in place of a delay, and a macro that is defined without a text is 1. */
    | NAME NUMBER                       { if (!flt_span_spells($2, "1")) {
                                              (void)flt_vl_fail(p, @2, "syntax error at '%.*s'; expected a name or '('",
                                                                FLT_SHOW($2));
                                              YYABORT;
                                          }
                                          ITEM(.kind = FLT_VL_INSTANCE, .module = $1); }
    ;

instances
    : instance
    | instances ',' instance
    ;

instance
    : instance_name pins ')'            { TRY(flt_vl_add_item(p, $1, @1)); }
    ;

instance_name
    : NAME '('                          { $$ = $1; p->item.is_array = false; }
    | NAME '[' index ':' index ']' '('  { $$ = $1; p->item.is_array = true; p->item.left = $3; p->item.right = $5; }
    | '('                               { $$ = FLT_NONE; p->item.is_array = false; }
    ;

pins
    : pin
    | pins ',' pin
    ;

pin
    : optional_expr                     { PIN($1); }
    | '.' NAME '(' optional_expr ')'    { TRY(flt_vl_add_pin(p, $2, $4)); }
    ;

/* As much of an always block as a flip-flop or a latch needs */

always
    : always_head statement             { p->in_always = false;
                                          TRY(flt_vl_add_always(p, $2, @1)); }
    | always_head BEGIN statement statements END
                                        { p->in_always = false;
                                          TRY(flt_vl_add_always_list(p, @1)); }
    ;

statements
    : statement
    | statements statement
    ;

always_head
    : ALWAYS always_start '@' sensitivity
    | ALWAYS_LATCH always_start
    ;

always_start
    : %empty                            { p->in_always = true;
                                          p->has_blocking = false;
                                          p->item.place = @$;
                                          p->events.n = p->statements.n = 0; }
    ;

sensitivity
    : PRODUCT
    | ANY_EVENT
    | '(' PRODUCT ')'
    | '(' events ')'
    ;

events
    : event
    | events ',' event
    | events GATE event                 { if ($2 != FLT_GATE_OR) REFUSE(p->item.place, FLT_VL_NOT_A_REGISTER); }
    ;

event
    : EDGE operand                      { TRY(flt_vl_add_event(p, (flt_vl_event){$2, true, $1})); }
    | operand                           { TRY(flt_vl_add_event(p, (flt_vl_event){.signal = $1})); }
    ;

statement
    : delay operand transfer delay expr ';'
                                        { STATEMENT($$, $2, $5, FLT_NONE, FLT_NONE); }
    | IF '(' expr ')' statement %prec IF
                                        { STATEMENT($$, .expr = $3, .then = $5, .otherwise = FLT_NONE); }
    | IF '(' expr ')' statement ELSE statement
                                        { STATEMENT($$, .expr = $3, .then = $5, .otherwise = $7); }
    | BEGIN statement END               { $$ = $2; }
    | BEGIN ':' NAME statement END      { $$ = $4; }
    ;

transfer
    : TRANSFER
    | '='                               { p->has_blocking = true; }
    ;

/* Expressions */

optional_expr
    : %empty                            { $$ = (flt_vl_span){0}; }
    | expr                              { $$ = $1; }
    ;

expr
    : operand                           { $$ = $1; }
    | '(' expr ')'                      { $$ = $2; }
    | '~' expr %prec UNARY_OPERATOR     { UNARY($$, NOT, FLT_GATE_NOT, $2); }
    | '!' expr %prec UNARY_OPERATOR     { UNARY($$, LOGIC_NOT, FLT_GATE_NOT, $2); }
    | '&' expr %prec UNARY_OPERATOR     { UNARY($$, REDUCE, FLT_GATE_AND, $2); }
    | '|' expr %prec UNARY_OPERATOR     { UNARY($$, REDUCE, FLT_GATE_OR, $2); }
    | '^' expr %prec UNARY_OPERATOR     { UNARY($$, REDUCE, FLT_GATE_XOR, $2); }
    | NAND expr %prec UNARY_OPERATOR    { UNARY($$, REDUCE, FLT_GATE_NAND, $2); }
    | NOR expr %prec UNARY_OPERATOR     { UNARY($$, REDUCE, FLT_GATE_NOR, $2); }
    | XNOR expr %prec UNARY_OPERATOR    { UNARY($$, REDUCE, FLT_GATE_XNOR, $2); }
    | expr '&' expr                     { BINARY($$, BITWISE, FLT_GATE_AND, $1, $3); }
    | expr '|' expr                     { BINARY($$, BITWISE, FLT_GATE_OR, $1, $3); }
    | expr '^' expr                     { BINARY($$, BITWISE, FLT_GATE_XOR, $1, $3); }
    | expr XNOR expr                    { BINARY($$, BITWISE, FLT_GATE_XNOR, $1, $3); }
    | expr AND_AND expr                 { BINARY($$, LOGIC, FLT_GATE_AND, $1, $3); }
    | expr OR_OR expr                   { BINARY($$, LOGIC, FLT_GATE_OR, $1, $3); }
    | expr EQUALITY expr                { BINARY($$, BITWISE, FLT_GATE_XOR, $1, $3); UNARY($$, REDUCE, (uint8_t)$2, $$); }
    | expr SHIFT expr                   { flt_vl_node left = p->design->nodes.at[ROOT($1)];
                                          if ($2 != '>' || left.op != FLT_VL_NUMBER)
                                              REFUSE(@2, "'%c%c' is an operator of behavioural code" FLT_VL_SYNTHESIZE, $2, $2);
                                          if (!flt_vl_is_table(p->design, &p->design->numbers.at[left.value]))
                                              REFUSE(@1, "a number before '>>' is read as a truth table, which cannot "
                                                         "be negative or have an x or a z");
                                          BINARY($$, LOOKUP, 0, $1, $3); }
    | expr '?' expr ':' expr            { NODE($$, $1, FLT_VL_CHOICE, 0, (uint32_t)ROOT($1), ROOT($3), ROOT($5)); }
    ;

operand
    : NAME                              { NET($$, NET, $1, @1, 0, 0); }
    | NAME '[' index ']'                { NET($$, SELECT, $1, @1, $3, $3); }
    | NAME '[' index ':' index ']'      { NET($$, SELECT, $1, @1, $3, $5); }
    | NAME '.'                          { $$ = (flt_vl_span){0};
                                          REFUSE(@1, "hierarchical references are not supported; use ports"); }
    | NUMBER                            { TRY(flt_vl_add_number(p, $1, @1, &$$)); }
    | '{' operands '}'                  { NODE($$, $2, FLT_VL_REPEAT, 0, 1, ROOT($2), 0); }
    | '{' expr '{'                      <integer>{ TRY(flt_vl_take_count(p, $2, @2, &$$)); if ($$ < 0) YYERROR; }
      operands '}' '}'                  { NODE($$, $5, FLT_VL_REPEAT, 0, (uint32_t)$4, ROOT($5), 0); }
    ;

operands
    : expr                              { $$ = $1; }
    | operands ',' expr                 { BINARY($$, CONCAT, 0, $1, $3); }
    ;

/* Constants */

index
    : constant                          { if (!$1.is_known || $1.value > INT32_MAX || $1.value < -INT32_MAX)
                                              REFUSE(@1, "an index must be a whole number, which parameters and "
                                                         "+ - * / %% << >> may compute" FLT_VL_SYNTHESIZE);
                                          $$ = (int32_t)$1.value;
                                          p->needs_source = true; }
    ;

typical
    : constant                          { $$ = $1; }
    | constant ':' constant ':' constant
                                        { $$ = $3; }
    ;

constant
    : NUMBER                            { TRY(flt_vl_read_constant(p, $1, @1, &$$)); }
    | NAME                              { $$ = flt_vl_parameter_value(p, $1); }
    | '(' typical ')'                   { $$ = $2; }
    | PLUS constant %prec UNARY_OPERATOR
                                        { $$ = $2; }
    | MINUS constant %prec UNARY_OPERATOR
                                        { $$ = flt_vl_compute('-', (flt_vl_constant){0, 1, true, true, 0}, $2); }
    | constant PLUS constant            { $$ = flt_vl_compute('+', $1, $3); }
    | constant MINUS constant           { $$ = flt_vl_compute('-', $1, $3); }
    | constant PRODUCT constant         { $$ = flt_vl_compute($2, $1, $3); }
    | constant SHIFT constant           { $$ = flt_vl_compute($2, $1, $3); }
    | constant '?' constant ':' constant
                                        { $$ = flt_vl_choose($1, $3, $5); }
    | constant other_binary constant %prec EQUALITY
                                        { $$ = FLT_VL_NO_VALUE; }
    | other_unary constant %prec UNARY_OPERATOR
                                        { $$ = FLT_VL_NO_VALUE; }
    | other_constant                    { $$ = FLT_VL_NO_VALUE; }
    ;

other_unary
    : '~' | '!'
    ;

other_binary
    : '&' | '|' | '^' | AND_AND | OR_OR | EQUALITY | OPERATOR
    ;

other_constant
    : LITERAL
    | NAME '[' constant ']'
    | NAME '[' constant ':' constant ']'
    | SYSTEM_NAME '(' constants ')'
    | '{' constants '}'
    | '{' constant '{' constants '}' '}'
    ;

constants
    : constant
    | constants ',' constant
    ;

%%

/* Why a module with this token is refused, worded to follow the token in a message. NULL if the token is a syntax
 * error. */
static const char *refusal_of(yysymbol_kind_t token) {
    switch (token) {
    case YYSYMBOL_BEGIN:
    case YYSYMBOL_IF:
    case YYSYMBOL_INTEGER:
    case YYSYMBOL_REAL:
    case YYSYMBOL_SYSTEM_NAME:
    case YYSYMBOL_BEHAVIOUR: return "belongs to behavioural code" FLT_VL_SYNTHESIZE;
    case YYSYMBOL_UNSUPPORTED: return "is not supported";
    case YYSYMBOL_TRANSFER:
    case YYSYMBOL_OPERATOR:
    case YYSYMBOL_PRODUCT:
    case YYSYMBOL_SHIFT:
    case YYSYMBOL_PLUS:
    case YYSYMBOL_MINUS: return "is an operator of behavioural code" FLT_VL_SYNTHESIZE;
    default: return NULL;
    }
}

static flt_status fail_syntax(const yypcontext_t *context, flt_vl_parser *p) {
    flt_vl_place place = *yypcontext_location(context);
    if (yypcontext_token(context) == YYSYMBOL_YYEOF && p->module)
        return flt_vl_fail(p, place, "the file ends inside module '%s'", flt_vl_name(p->design, p->module->name));
    if (yypcontext_token(context) == YYSYMBOL_YYEOF) return flt_vl_fail(p, place, "the file ends in a module's header");
    if (yypcontext_token(context) == YYSYMBOL_MODULE && p->module)
        return flt_vl_fail(p, place, "module '%s' has no endmodule", flt_vl_name(p->design, p->module->name));

    yysymbol_kind_t expected[4];
    int n_expected = yypcontext_expected_tokens(context, expected, (int)FLT_COUNT(expected));
    char hint[160] = "";
    for (int i = 0, n = 0; i < n_expected; i++)
        n += snprintf(hint + n, sizeof hint - (size_t)n, "%s%s", i ? " or " : "; expected ", yysymbol_name(expected[i]));
    return flt_vl_fail(p, place, "syntax error at '%.*s'%s", FLT_SHOW(p->token), hint);
}

static int yyreport_syntax_error(const yypcontext_t *context, void *flex, flt_vl_parser *p) {
    (void)flex;
    yysymbol_kind_t token = yypcontext_token(context);
    if (p->status != FLT_OK || (p->module && p->module->refusal)) return 0;
    if (p->module && p->in_always && token != YYSYMBOL_YYEOF)
        p->status = flt_vl_refuse(p, p->item.place, FLT_VL_NOT_A_REGISTER);
    else if (p->module && p->in_initial && token != YYSYMBOL_YYEOF)
        p->status = flt_vl_refuse(p, p->item.place, NOT_AN_INITIAL_VALUE);
    else if (p->module && refusal_of(token))
        p->status = flt_vl_refuse(p, *yypcontext_location(context), "'%.*s' %s", FLT_SHOW(p->token),
                                  refusal_of(token));
    else
        p->status = fail_syntax(context, p);
    return 0;
}
