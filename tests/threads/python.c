/* Python with the checker's runtime in it, which a module that was built with the checker needs. */
#include <Python.h>

int main(int argc, char **argv) { return Py_BytesMain(argc, argv); }
