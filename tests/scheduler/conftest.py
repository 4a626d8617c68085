import pytest


@pytest.fixture(params=["highs", "gurobi"])
def backend(request):
    return request.param


@pytest.fixture(params=["fast", "milp"])
def formulation(request):
    return request.param
