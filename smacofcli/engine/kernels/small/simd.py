"""Pointers and SIMD vectors for compiled code.

LLVM's own vectoriser leaves loops of a few dozen values scalar, and the versions that it makes of
each loop are slow to compile. So the small kernels pad their arrays to whole vectors, and say
which operations they want. A vector has 32 bytes on every processor, and LLVM splits it if it must.
The operators + - * / take two vectors, or a vector and a number.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Pointer: TypeAlias = Any  # indexed like an array, but without a length or negative indices
Vector: TypeAlias = Any

DOUBLES, SINGLES = 4, 8  # in a vector
_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.count = dtype, DOUBLES if dtype == types.float64 else SINGLES
        super().__init__(f"Vector({dtype})")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


@intrinsic
def pointers(typing: Any, record: Any) -> Any:
    """The same named tuple, with a pointer in place of each array."""
    kinds = [types.CPointer(k.dtype) if isinstance(k, types.Array) else k for k in record]
    result = types.BaseTuple.from_types(kinds, record.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = [
            context.make_array(kind)(context, builder, field).data
            if isinstance(kind, types.Array)
            else field
            for kind, field in zip(record, cgutils.unpack_tuple(builder, arguments[0]), strict=True)
        ]
        return context.make_tuple(builder, result, fields)

    return result(record), generate


@intrinsic
def at(typing: Any, pointer: Any, index: Any) -> Any:
    """The pointer to `pointer[index]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], arguments[1:])

    return pointer(pointer, types.intp), generate


@intrinsic
def load(typing: Any, pointer: Any, index: Any) -> Any:
    """The vector that begins at `pointer[index]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        return builder.load(_address(builder, kind, *arguments), align=4)

    return _VectorType(pointer.dtype)(pointer, types.intp), generate


@intrinsic
def store(typing: Any, pointer: Any, index: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        *where, value = arguments
        builder.store(value, _address(builder, value.type, *where), align=4)

    return types.none(pointer, types.intp, _VectorType(pointer.dtype)), generate


@intrinsic
def gather(typing: Any, pointer: Any, order: Any, index: Any) -> Any:
    """The vector of `pointer[order[index]]` and those that follow in the order."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(None)
        for element, address in _addresses(builder, vector, *arguments):
            vector = builder.insert_element(vector, builder.load(address), element)
        return vector

    return _VectorType(pointer.dtype)(pointer, order, types.intp), generate


@intrinsic
def scatter(typing: Any, pointer: Any, order: Any, index: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        *where, value = arguments
        for element, address in _addresses(builder, value, *where):
            builder.store(builder.extract_element(value, element), address)

    return types.none(pointer, order, types.intp, _VectorType(pointer.dtype)), generate


@intrinsic
def broadcast(typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _as_vectors(context, builder, signature, arguments)[0]

    return _VectorType(number)(number), generate


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum of a vector's elements."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, step = arguments[0], vector.count
        while step := step // 2:
            others = [element ^ step for element in range(vector.count)]
            value = builder.fadd(value, _shuffled(builder, value, others))
        return builder.extract_element(value, _INDEX(0))

    return vector.dtype(vector), generate


@intrinsic
def root(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, name = arguments[0].type, f"llvm.sqrt.v{vector.count}f{vector.dtype.bitwidth}"
        sqrt = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind]), name)
        return builder.call(sqrt, arguments)

    return vector(vector), generate


@intrinsic
def clip(typing: Any, value: Any, low: Any, high: Any) -> Any:
    """The nearest value between the bounds, for a vector or for a number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result, least, most = _as_vectors(context, builder, signature, arguments)
        result = builder.select(builder.fcmp_ordered("<", result, least), least, result)
        return builder.select(builder.fcmp_ordered(">", result, most), most, result)

    return value(value, low, high), generate


@intrinsic
def where_less(typing: Any, one: Any, other: Any, vector: Any) -> Any:
    """The last argument, a vector or a number, where `one < other`, and zero elsewhere."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right, value = _as_vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", left, right), value, value.type(None))

    return vector(one, other, vector), generate


@intrinsic
def keep_loops(typing: Any) -> Any:
    """Keep LLVM from unrolling and vectorising this function's loops, which only costs time."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("optsize")

    return types.none(), generate


def _address(builder: Any, kind: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), kind.as_pointer())


def _addresses(builder: Any, vector: Any, pointer: Any, order: Any, index: Any) -> list[Any]:
    """Each element's number, and the address that the order gives it."""
    first, elements = builder.gep(order, [index]), map(_INDEX, range(vector.type.count))
    return [(k, builder.gep(pointer, [builder.load(builder.gep(first, [k]))])) for k in elements]


def _shuffled(builder: Any, value: Any, elements: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(_INDEX, len(elements))(elements))


def _as_vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with numbers broadcast if the result is a vector."""
    result, values = signature.return_type, []
    for value, kind in zip(arguments, signature.args, strict=True):
        if isinstance(result, _VectorType) and kind != result:
            number = context.cast(builder, value, kind, result.dtype)
            first = builder.insert_element(context.get_value_type(result)(None), number, _INDEX(0))
            value = _shuffled(builder, first, [0] * result.count)
        values.append(value)
    return values


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def result_of(one: Any, other: Any) -> Any:
        return next((kind for kind in (one, other) if isinstance(kind, _VectorType)), None)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*_as_vectors(context, builder, signature, arguments))

    type_callable(operation)(lambda typing: result_of)
    for kinds in (_VectorType,) * 2, (_VectorType, types.Float), (types.Float, _VectorType):
        lower_builtin(operation, *kinds)(generate)


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
