/* The Python module: it checks a loop's arguments against its letters, and runs it without the
 * GIL. It uses only the limited API, so one build serves every Python from 3.11. */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <ctype.h>
#include <string.h>

#include "stream.h"

static bool holds(const Py_buffer *view, char letter) {
    const char *formats = letter == 'd' ? "d" : "qQlL";
    if (letter == 'b') return true;
    if (letter == 'e' && view->len != PCG_WORDS * 8) return false;
    return view->itemsize == 8 && (uintptr_t)view->buf % 8 == 0 && strlen(view->format) == 1 &&
           strchr(formats, view->format[0]);
}

/* Point `array` at an argument's memory, which `view` holds until it is released. */
static bool borrow(PyObject *given, char letter, Py_buffer *view, Array *array) {
    if (letter == 'e' && PyCapsule_CheckExact(given)) {
        *array = (Array){.data = PyCapsule_GetPointer(given, "BitGenerator")};
        return array->data != NULL;
    }
    char kind = tolower(letter);
    int flags = PyBUF_C_CONTIGUOUS | (kind == 'b' ? 0 : PyBUF_FORMAT);
    if (isupper(letter) || letter == 'e') flags |= PyBUF_WRITABLE;
    if (PyObject_GetBuffer(given, view, flags) < 0) return false;
    if (!holds(view, kind)) {
        PyErr_Format(PyExc_TypeError, "the kernel needs an array of the kind '%c'", letter);
        return false;
    }
    *array = (Array){.data = view->buf, .length = kind == 'b' ? view->len : view->len / 8};
    return true;
}

static PyObject *run(int64_t (*loop)(const Array *), const char *letters, PyObject *given) {
    Py_ssize_t fixed = strcspn(letters, "+"), count = PyTuple_Size(given), seen = 0;
    Py_ssize_t group = letters[fixed] ? strlen(letters + fixed + 1) : 0;
    if (count < fixed || (group ? (count - fixed) % group : count - fixed))
        return PyErr_Format(PyExc_TypeError, "this loop takes the arguments '%s'", letters);
    Py_buffer *views = PyMem_Calloc(count, sizeof *views);
    Array *args = PyMem_Calloc(count + 1, sizeof *args);
    bool good = (views && args) || PyErr_NoMemory();
    for (; good && seen < count; seen++) {
        char letter = letters[seen < fixed ? seen : fixed + 1 + (seen - fixed) % group];
        good = borrow(PyTuple_GetItem(given, seen), letter, &views[seen], &args[seen]);
    }
    int64_t result = 0;
    if (good) {
        args[count].length = NO_MORE;
        Py_BEGIN_ALLOW_THREADS
        result = loop(args);
        Py_END_ALLOW_THREADS
    }
    while (seen--) PyBuffer_Release(&views[seen]);
    PyMem_Free(views), PyMem_Free(args);
    return good ? PyLong_FromLongLong(result) : NULL;
}

/* The checksum of the files from which this library was built (see kernel/checksum.py). */
int64_t sources(const Array *Py_UNUSED(args)) { return SOURCES; }

#define WRAPPER(name, letters)                                                  \
    static PyObject *call_##name(PyObject *Py_UNUSED(self), PyObject *given) {  \
        return run(name, letters, given);                                       \
    }
LOOPS(WRAPPER)

#define METHOD(name, letters) {#name, call_##name, METH_VARARGS, letters},
static PyMethodDef methods[] = {LOOPS(METHOD){0}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "_loops", .m_methods = methods};

PyMODINIT_FUNC PyInit__loops(void) { return PyModuleDef_Init(&module); }
