#include "cli/report/html/page.h"

#include "cli/report/markup.h"

static const char style[] =
    ":root { color-scheme: light dark; --ink: #1c2330; --paper: #fff; --faint: #667085; --track: #e6e9ef;\n"
    "  --accent: #4a90d9; --hot: #c8281e; --warm: #f2b49b; --rival: #b86e00 }\n"
    "@media screen and (prefers-color-scheme: dark) { :root { --ink: #e3e7ee; --paper: #151920; --faint: #98a2b3;\n"
    "  --track: #2c3340; --accent: #3d7fc4; --hot: #ff6b5e; --warm: #80503f; --rival: #e0a040 } }\n"
    "body { max-width: 920px; margin: 2em auto; padding: 0 1em; font: 15px/1.45 system-ui, sans-serif;\n"
    "  color: var(--ink); background: var(--paper); overflow-wrap: anywhere }\n"
    "h2 { margin-top: 2em; border-bottom: 1px solid var(--track) }\n"
    "h3 { margin: 2em 0 0; padding-left: .5em; border-left: 14px solid var(--colour, var(--faint)) }\n"
    "pre { font-size: 13px; overflow-x: auto }\n"
    "table { width: 100%; border-collapse: collapse; font-size: 13px } th { text-align: left; white-space: nowrap }\n"
    "td, th { padding: .4em .8em .4em 0; vertical-align: top } td { border-top: 1px solid var(--track) }\n"
    "td:first-child { width: 24% } small { color: var(--faint); font-weight: normal } td small { display: block }\n"
    ".modules { margin-bottom: 2em } .modules td:first-child { width: 36% }\n"
    "figure { margin: 1.5em 0; break-inside: avoid }\n"
    "figcaption, footer { color: var(--faint); font-size: 13px }\n"
    "footer { margin-top: 3em; white-space: pre-wrap }\n"
    "text { font: 12px ui-monospace, monospace; fill: var(--ink); dominant-baseline: central }\n"
    ".middle { text-anchor: middle } .end { text-anchor: end } .strong { font-weight: bold }\n"
    "text.faint { fill: var(--faint) } text.hot, .suspect { fill: var(--hot) } .runner-up { fill: var(--warm) }\n"
    ".track { fill: var(--track) } .bar { fill: var(--accent) } .grid { stroke: var(--track) }\n"
    ".gap { stroke: var(--paper) } .bits { stroke: var(--colour, var(--hot)); shape-rendering: crispEdges }\n"
    ".dots { stroke: var(--colour, var(--hot)); stroke-width: 6; stroke-linecap: round }\n"
    ".crosses { stroke: var(--ink); stroke-width: 1.5 } .swatch { fill: var(--colour) }\n"
    ".pointer { fill: var(--colour, var(--hot)); stroke: var(--ink) }\n"
    ".unexplained { --colour: var(--ink) } .unlikely { --colour: #999 }\n"
    /* The first seven are those of Okabe and Ito, which stay apart in all common kinds of colour blindness. */
    ".defect1 { --colour: #0072b2 } .defect2 { --colour: #e69f00 } .defect3 { --colour: #009e73 }\n"
    ".defect4 { --colour: #cc79a7 } .defect5 { --colour: #56b4e9 } .defect6 { --colour: #d55e00 }\n"
    ".defect7 { --colour: #f0e442 } .defect8 { --colour: #a02c66 } .defect9 { --colour: #6a4fd0 }\n"
    ".defect10 { --colour: #8a6d3b }\n"
    ".curve { fill: none; stroke: var(--accent); stroke-width: 2.5 }\n"
    ".wire { fill: none; stroke: var(--ink) } .wire.hot { stroke: var(--hot); stroke-width: 3 }\n"
    ".wire.rival { stroke: var(--rival); stroke-width: 2; stroke-dasharray: 6 2 } text.rival { fill: var(--rival) }\n"
    ".more { stroke-dasharray: 2 2 } .gate { fill: var(--paper); stroke: var(--ink); stroke-width: 1.5 }\n"
    ".gate.hot { stroke: var(--hot); stroke-width: 3 }\n";

void flt_html_element(const char *tag, const char *text, FILE *out) {
    fprintf(out, "<%s>", tag);
    flt_markup_text(text, out);
    fprintf(out, "</%s>\n", tag);
}

void flt_html_begin(const char *title, FILE *out) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    flt_html_element("title", title, out);
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    flt_html_element("h1", title, out);
}

void flt_html_end(FILE *out) { fputs("</body>\n</html>\n", out); }
