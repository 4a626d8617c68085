import pytest
from pydantic import ValidationError

from scheduler.system.system import System
from tests.scheduler.days import branch


def test_a_heat_pipe_may_not_have_the_name_of_a_heat_node():
    pipe = branch("a", "b", name="b", length_m=1, loss_w_per_m_k=1, max_flow_kg_s=1)
    with pytest.raises(ValidationError, match="also a heat node") as caught:
        System.model_validate({"heat": {"nodes": ["a", "b"], "pipes": [pipe]}})
    assert [each["loc"] for each in caught.value.errors()] == [("heat", "pipes", 0, "name")]
