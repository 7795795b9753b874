"""GraphBLAS as a peer, for graphblas.ts: one JSON request a line, and one JSON reply.

A hop is a label and whether it is followed backwards. Each label is held by row in both directions.
"""

import json
import sys
import time

import numpy
from suitesparse_graphblas import ffi, initialize, lib

initialize(blocking=True, memory_manager="c")
folder, size, threads = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
NULL, FP64, PLUS, PLUS_TIMES = ffi.NULL, lib.GrB_FP64, lib.GrB_PLUS_MONOID_FP64, lib.GrB_PLUS_TIMES_SEMIRING_FP64
matrices, columns, held = {}, {}, []


def check(info):
    if info != lib.GrB_SUCCESS:
        raise RuntimeError(f"GraphBLAS returned {info}.")


def new(kind, *shape, is_kept=False):
    handle = ffi.new(f"GrB_{kind}*")
    check(getattr(lib, f"GrB_{kind}_new")(handle, FP64, *shape))
    if not is_kept:
        held.append((getattr(lib, f"GrB_{kind}_free"), handle))
    return handle[0]


def pointer(array, kind):
    return ffi.cast(f"{kind}*", ffi.from_buffer(array))


def load(label):
    with open(f"{folder}/l{label}.csv") as file:
        ends = numpy.fromstring(file.read().replace(",", " "), dtype=numpy.uint64, sep=" ")
    sources, targets, ones = ends[0::2].copy(), ends[1::2].copy(), numpy.ones(len(ends) // 2)
    for backward, (rows, cols) in enumerate([(sources, targets), (targets, sources)]):
        matrix = matrices[label, bool(backward)] = new("Matrix", size, size, is_kept=True)
        indices = pointer(rows, "GrB_Index"), pointer(cols, "GrB_Index")
        check(lib.GrB_Matrix_build_FP64(matrix, *indices, pointer(ones, "double"), len(ones), lib.GrB_PLUS_FP64))


def load_column(place):
    with open(f"{folder}/vertices.csv") as file:
        cells = [line.rstrip("\n").split(",")[place + 1] for line in file]
    ids = numpy.array([i for i, cell in enumerate(cells) if cell], dtype=numpy.uint64)
    values = numpy.array([float(cell) for cell in cells if cell])
    vector = columns[place] = new("Vector", size, is_kept=True)
    check(lib.GrB_Vector_build_FP64(vector, pointer(ids, "GrB_Index"), pointer(values, "double"), len(ids), NULL))


def along(hop, is_turned=False):
    return matrices[hop[0], hop[1] != is_turned]


def total(kind, array):
    out = ffi.new("double*")
    check(getattr(lib, f"GrB_{kind}_reduce_FP64")(out, NULL, PLUS, array, NULL))
    return out[0]


def degrees(matrix):
    vector = new("Vector", size)
    check(lib.GrB_Matrix_reduce_Monoid(vector, NULL, NULL, PLUS, matrix, NULL))
    return vector


def chain(hops, test, pulls, ends_by_degree):
    """A vector times each matrix, by pushing along rows or by pulling along those of the transpose."""
    if test:
        passing, vector = new("Vector", size), new("Vector", size)
        check(lib.GrB_Vector_select_FP64(passing, NULL, NULL, lib.GrB_VALUEGE_FP64, columns[test[0]], test[1], NULL))
        check(lib.GrB_Vector_apply(vector, NULL, NULL, lib.GxB_ONE_FP64, passing, NULL))
    else:
        vector, hops = degrees(along(hops[0], True)), hops[1:]
    for hop in hops[:-1] if ends_by_degree else hops:
        before, vector = vector, new("Vector", size)
        if pulls:
            check(lib.GrB_mxv(vector, NULL, NULL, PLUS_TIMES, along(hop, True), before, NULL))
        else:
            check(lib.GrB_vxm(vector, NULL, NULL, PLUS_TIMES, before, along(hop), NULL))
    if ends_by_degree:
        last = degrees(along(hops[-1]))
        check(lib.GrB_Vector_eWiseMult_BinaryOp(vector, NULL, NULL, lib.GrB_TIMES_FP64, vector, last, NULL))
    return total("Vector", vector)


def triangle(hops, by_dots):
    """The product of two sides, masked by the third."""
    wedges, closing = new("Matrix", size, size), along(hops[2], True)
    descriptor = lib.GrB_DESC_ST1 if by_dots else lib.GrB_DESC_S
    check(lib.GrB_mxm(wedges, closing, NULL, PLUS_TIMES, along(hops[0]), along(hops[1], by_dots), descriptor))
    check(lib.GrB_Matrix_eWiseMult_BinaryOp(wedges, NULL, NULL, lib.GrB_TIMES_FP64, wedges, closing, NULL))
    return total("Matrix", wedges)


def timed(way):
    began = time.perf_counter()
    value = way()
    ms = 1000 * (time.perf_counter() - began)
    while held:
        free, handle = held.pop()
        free(handle)
    return ms, value


def answer(request):
    """Tries each way once, and times the quickest as `repeated` in measure.ts does."""
    hops, test = request["hops"], request.get("test")
    for label in {label for label, _ in hops if (label, False) not in matrices}:
        load(label)
    if test and test[0] not in columns:
        load_column(test[0])
    both = (False, True)
    if request["isClosed"]:
        turns = {tuple(map(tuple, hops[i:] + hops[:i])) for i in range(3)}
        ways = [lambda turn=turn, dots=dots: triangle(turn, dots) for turn in turns for dots in both]
    else:
        ways = [lambda pulls=pulls, ends=ends: chain(hops, test, pulls, ends) for pulls in both for ends in both]
    first, way = min(((timed(way), way) for way in ways), key=lambda tried: tried[0])
    runs = [first]
    while sum(ms for ms, _ in runs) < request["forMs"] and len(runs) < 1001:
        runs.append(timed(way))
    ms, value = sorted(runs)[(len(runs) - 1) // 2]
    return {"ms": ms, "value": value}


check(lib.GxB_Global_Option_set_INT32(lib.GxB_GLOBAL_NTHREADS, threads))
for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
