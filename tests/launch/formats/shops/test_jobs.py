import pytest

from swarmshop import InputError, InputWarning

ROUTINGS = "product,machine,setup,duration,per_piece/Pin,Saw,2,,0.5/Pin,Mill,,4,/Cap,Mill,1,1,3"


def test_jobs_follow_their_products_routing(tables, routes):
    shop = tables(ROUTINGS, jobs="job,product,quantity/X,Cap,2/Y,pin,10/Z,Pin,4")
    assert shop.names.jobs == ("X", "Y", "Z")
    assert routes(shop) == [[(1, 8)], [(0, 7), (1, 4)], [(0, 4), (1, 4)]]


def test_without_jobs_a_product_names_the_job(tables):
    assert tables("product,machine,duration/Pin,Saw,1/NA,Saw,2").names.jobs == ("Pin", "NA")


def test_a_job_may_have_rows_of_its_own_beside_the_routings(tables, routes):
    shop = tables(
        "job,product,machine,duration/,Pin,Saw,1/X,Pin,Saw,7", jobs="job,product/X,Pin/Y,Pin"
    )
    assert routes(shop) == [[(0, 7)], [(0, 1)]]


def test_a_column_of_jobs_may_stand_in_the_operations(tables):
    apart = tables(
        "job,machine,per_piece/A,M,1/A,N,2/B,N,3",
        jobs="job,quantity,due,weight,release,parent/A,2,9,0.5,1,B/B,1,,,,",
    )
    together = tables(
        "job,machine,per_piece,quantity,due,weight,release,parent"
        "/A,M,1,2,9,0.5,1,B/A,N,2,,9,,,/B,N,3,1,,,,"
    )
    assert together.fingerprint == apart.fingerprint
    assert (apart.duration.tolist(), apart.weight.tolist()) == ([2, 4, 3], [5, 10])


@pytest.mark.parametrize(
    ("cells", "release", "earliest"),
    [(",7,", 7, [0, 0, 0]), ("2,9,", 2, [0, 9, 0]), (",3,5", 0, [0, 3, 5]), ("4,0,4", 4, [0] * 3)],
)
def test_one_release_is_the_jobs_and_several_are_the_operations(tables, cells, release, earliest):
    rows = "/".join(f"A,M,1,{cell}" for cell in cells.split(","))
    shop = tables(f"job,machine,duration,release/{rows}")
    assert (shop.release.tolist(), shop.earliest.tolist()) == ([release], earliest)


@pytest.mark.parametrize(
    ("operations", "jobs", "message"),
    [
        (ROUTINGS, "job,product,quantity/X,Cap,1", "products that no job names: 'Pin'"),
        (ROUTINGS, "job,product,quantity/X,Cap,/Y,Pin,2", "no quantity are one piece: 'X'"),
        ("job,machine,time/A,M,1/B,M,1", "job,due/A,3", "not in the table 'jobs': 'B'"),
        ("job,machine,time,due/A,M,1,4/A,M,1,6", "job/A", "the latest is that of the job: 'A'"),
        ("job,machine,time,setup/A,M,,4/A,M,1,", "job/A", "entry 1: .* only the set-up time"),
        ("job,machine,time,setup/A,M,1,NaN", "job/A", "'NaN' taken as an empty cell"),
        ("job,machine,setup,total time/A,M,1,4", "job/A", "'total time' is taken to include"),
    ],
)
def test_warnings(tables, operations, jobs, message):
    with pytest.warns(InputWarning, match=message):
        assert len(tables(operations, jobs=jobs).warnings) == 1


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ("job,product/X,Cap/Y,Pins", "entry 2: .* product 'Pins'. Did you mean 'Pin'"),
        ("job,product/X,Cap/Y,", "entry 2: there are no operations for the job 'Y'"),
        ("job,product/X,Cap/x,Pin", "entry 2: the job 'x' is on .*entry 1 too"),
        ("job,product/X,Cap/,Pin", "entry 2: the job is missing"),
        ("job,product,quantity/X,Cap,-1", "entry 1: the quantity '-1' is negative"),
        ("job,product,due/X,Cap,soon", "entry 1: the due date 'soon' is not a date.*--ignore due"),
        ("ticket,due/X,3", "no column for the job.*--column jobs.job=HEADING"),
    ],
)
def test_refusals(tables, jobs, message):
    with pytest.raises(InputError, match=f"table 'jobs', .*{message}"):
        tables(ROUTINGS, jobs=jobs)


def test_a_bill_of_materials_links_jobs_or_is_left_out(book):
    operations = "job,machine,time/Leg,Saw,1/Top,Saw,1/Desk,Bench,1"
    shop = book({"Plan": operations, "BOM": "parent,component/Desk,Leg/Desk,Top"})
    assert shop.arcs.tolist() == [[0, 2], [1, 2]]
    with pytest.warns(InputWarning, match="sheet 'BOM' is left out"):
        shop = book({"Plan": operations, "BOM": "parent,component/Desk,Glue"})
    assert shop.arcs.tolist() == []


def test_a_row_with_no_total_takes_its_time_per_piece(tables):
    with pytest.warns(InputWarning, match="taken to include"):
        shop = tables("job,machine,per_piece,total time,quantity/A,M,2,,10/B,M,2,7,3")
    assert shop.duration.tolist() == [20, 7]
