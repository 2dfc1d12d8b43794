<?xml version='1.0' encoding='UTF-8'?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>気象警報・注意報（Ｒ０６）（集約通報）</Title>
    <DateTime>2026-07-06T23:00:00Z</DateTime>
    <Status>訓練</Status>
    <EditorialOffice>訓練用の架空の気象台</EditorialOffice>
    <PublishingOffice>訓練用の架空の気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>警戒・注意事項集約定時通報</Title>
    <ReportDateTime>2026-07-07T08:00:00+09:00</ReportDateTime>
    <TargetDateTime>2026-07-07T08:00:00+09:00</TargetDateTime>
    <EventID/>
    <InfoType>発表</InfoType>
    <Serial/>
    <InfoKind>気象警報・注意報</InfoKind>
    <InfoKindVersion>1.5_0</InfoKindVersion>
    <Headline>
      <Text></Text>
    </Headline>
  </Head>
  <Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/">
    <Warning type="気象警報・注意報（市町村等）">
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>大竹市</Name>
          <Code>3421100</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>山口市</Name>
          <Code>3520300</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>防府市</Name>
          <Code>3520600</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>岩国市</Name>
          <Code>3520800</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>光市</Name>
          <Code>3521000</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>周南市</Name>
          <Code>3521500</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>周防大島町</Name>
          <Code>3530500</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>和木町</Name>
          <Code>3532100</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>高知市</Name>
          <Code>3920100</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>南国市</Name>
          <Code>3920400</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>土佐市</Name>
          <Code>3920500</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>香南市</Name>
          <Code>3921100</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>香美市</Name>
          <Code>3921200</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>いの町</Name>
          <Code>3938600</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>佐川町</Name>
          <Code>3940200</Code>
        </Area>
      </Item>
      <Item>
        <Kind>
          <Status>発表警報・注意報はなし</Status>
          <DateTime type="発表時刻">2026-07-07T08:00:00+09:00</DateTime>
        </Kind>
        <Area>
          <Name>日高村</Name>
          <Code>3941000</Code>
        </Area>
      </Item>
    </Warning>
  </Body>
</Report>
